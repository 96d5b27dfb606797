package dev.redshank.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.memory.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RequestParserTest {
    private final Scratch scratch = new Scratch(new SlabAllocator());

    @Property(tries = 100, seed = "1")
    void requestsAreTheSameHoweverTheirBytesAreSplit(@ForAll long seed) throws ProtocolException {
        SplittableRandom random = new SplittableRandom(seed);
        List<List<String>> sent = new ArrayList<>();
        StringBuilder stream = new StringBuilder();
        for (int i = 0; i < 20; i++) {
            List<String> words = Stream.generate(() -> "a \"'\\\r\n$*\0\u00ff"
                            .substring(random.nextInt(12))
                            .repeat(random.nextInt(4)))
                    .limit(random.nextInt(1, 14))
                    .toList();
            sent.add(words);
            stream.append(
                    random.nextBoolean()
                            ? new String(Resp.command(words.toArray(String[]::new)), ISO_8859_1)
                            : words.stream().map(QuotedWords::quote).collect(Collectors.joining(" ", "", "\r\n")));
        }
        Slice bytes = scratch.copy(stream.toString());
        RequestParser parser = new RequestParser();
        Request request = new Request();
        List<List<String>> parsed = new ArrayList<>();
        for (int position = 0, arrived = 0; position < bytes.length(); ) {
            int end = parser.parse(bytes.part(0, arrived), position, request, scratch);
            if (end == RequestParser.INCOMPLETE) {
                arrived = Math.min(bytes.length(), arrived + random.nextInt(1, 20));
            } else {
                parsed.add(request.copy().stream()
                        .map(word -> new String(word, ISO_8859_1))
                        .toList());
                position = end;
            }
        }
        assertThat(parsed).isEqualTo(sent);
    }

    @Test
    void aPatternOfManyStarsDoesNotTakeExponentialTime() {
        assertThat(Glob.matches("a*".repeat(500) + "b", "a".repeat(5000))).isFalse();
        assertThat(Glob.matches("a*".repeat(500) + "b", "a".repeat(5000) + "b")).isTrue();
    }
}
