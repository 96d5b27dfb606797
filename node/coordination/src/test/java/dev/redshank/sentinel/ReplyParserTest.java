package dev.redshank.sentinel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReplyParserTest {
    private static final String STREAM =
            "+PONG\r\n-BUSY now\r\n$4\r\na\r\nb\r\n*3\r\n:1\r\n$-1\r\n*1\r\n$0\r\n\r\n*0\r\n";

    @Test
    void readsTheSameRepliesHoweverTheBytesAreCut() throws ReplyParser.MalformedException {
        for (int size = 1; size <= STREAM.length(); size++) {
            ReplyParser parser = new ReplyParser();
            List<InstanceReply> replies = new ArrayList<>();
            for (int i = 0; i < STREAM.length(); i += size) {
                replies.addAll(parser.feed(STREAM.substring(i, Math.min(STREAM.length(), i + size))));
            }
            assertThat(replies)
                    .containsExactly(
                            new InstanceReply.Value("PONG"),
                            new InstanceReply.Failure("BUSY now"),
                            new InstanceReply.Value("a\r\nb"),
                            new InstanceReply.Items(List.of(
                                    new InstanceReply.Value("1"),
                                    new InstanceReply.Value(""),
                                    new InstanceReply.Items(List.of(new InstanceReply.Value(""))))),
                            new InstanceReply.Items(List.of()));
        }
    }

    @Test
    void namesWhatIsWrong() {
        Map.of(
                        "HTTP/1.1 400",
                        "does not answer in RESP",
                        "$x\r\n",
                        "not a number",
                        "$1\r\nabc",
                        "longer than it said",
                        "$9999999999\r\n",
                        "longer than 1048576",
                        "+".repeat(ReplyParser.MAX_BYTES + 1),
                        "longer than 1048576",
                        "*65\r\n",
                        "more than 64 items",
                        "*1\r\n".repeat(5),
                        "nests more than 4")
                .forEach((bytes, cause) ->
                        assertThatThrownBy(() -> new ReplyParser().feed(bytes)).hasMessageContaining(cause));
    }
}
