package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    @Test
    void quotesGroupWords() {
        assertThat(InputLineSplitter.split(" SET 'a \\n' \"\\x00\\xff \\\"$1\\n\" \"\" it's "))
                .map(word -> new String(word, ISO_8859_1))
                .containsExactly("SET", "a \\n", "\0\u00ff \"$1\n", "", "it's");
        assertThat(InputLineSplitter.split("  ")).isEmpty();
        assertThat(InputLineSplitter.split('"' + "x\\n".repeat(100_000) + '"').getFirst())
                .hasSize(200_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET \"a", "GET 'a", "GET \"a\"b", "GET \"a\\\""})
    void aBrokenQuoteIsRefused(String line) {
        assertThatThrownBy(() -> InputLineSplitter.split(line)).hasMessageContaining("quote");
    }

    @Test
    void aTerminalGetsNoControlCharactersAndAProgramGetsTheBytes() {
        List<Object> reply = Arrays.asList("\u001b[2J".getBytes(ISO_8859_1), List.of(1L, List.of()), null);

        assertThat(ReplyFormatter.readable(reply))
                .isEqualTo("1) \\x1b[2J\n2) 1) (integer) 1\n   2) (empty array)\n3) (nil)");
        assertThat(ReplyFormatter.raw(reply)).isEqualTo("\u001b[2J\n1\n\n");
    }

    @Test
    void theStatusListsANodesOwnSlotsAndThoseItIsMoving() {
        String nodes = """
                b 10.0.0.2:6379@16379 master - 0 0 2 connected 20-16383
                a 10.0.0.1:6379@16379 myself,master - 0 0 1 connected 0-9 12 [5->-b] [20-<-b]
                """;
        assertThat(StatusCommand.ownSlots(nodes)).isEqualTo("0-9,12,[5->-b],[20-<-b]");
    }

    @Test
    void aReportHoldsNoValueOfAVariable() throws IOException {
        String pod = """
                {"metadata": {"annotations": {"kubectl.kubernetes.io/last-applied-configuration": "hunter2"}},
                 "spec": {"containers": [{"env": [{"name": "TOKEN", "value": "hunter2"}]}]}}""";

        assertThat(SupportBundle.redacted(new ObjectMapper().readTree(pod)))
                .contains("TOKEN")
                .doesNotContain("hunter2");
    }
}
