package dev.redshank.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.redshank.resp.QuotedWords;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each fuzz target on its seeds, on a few seeded mutations, and on every input that once was a finding. */
class CorpusTest {
    private static final int MUTATIONS = 500;

    @ParameterizedTest
    @ValueSource(strings = {"resp", "rdb", "aof", "bus", "config"})
    void everyInputIsAcceptedOrCleanlyRefused(String name) throws Exception {
        Target target = Target.named(name);
        List<byte[]> inputs = new ArrayList<>(target.seeds());
        SplittableRandom random = new SplittableRandom(1);
        int seeds = inputs.size();
        for (int i = 0; i < MUTATIONS; i++) {
            byte[] mutant = inputs.get(random.nextInt(seeds)).clone();
            mutant[random.nextInt(mutant.length)] = (byte) random.nextInt();
            inputs.add(mutant);
        }
        try (Stream<Path> findings = Files.list(Path.of("src/test/resources/fuzz"))) {
            for (Path finding : findings.filter(
                            file -> file.getFileName().toString().startsWith(name + "-"))
                    .toList()) {
                inputs.add(Files.readAllBytes(finding));
            }
        }
        for (byte[] input : inputs) {
            assertThatCode(() -> target.accept(input))
                    .as(() -> QuotedWords.quote(new String(input, ISO_8859_1)))
                    .doesNotThrowAnyException();
        }
    }
}
