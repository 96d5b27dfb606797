package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.HistoryChecker.BAD_INPUT;
import static dev.redshank.e2e.cluster.HistoryChecker.LINEARIZABLE;
import static dev.redshank.e2e.cluster.HistoryChecker.UNDECIDED;
import static dev.redshank.e2e.cluster.HistoryChecker.VIOLATED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The checker's verdicts on known histories. Each operation here leaves out its node and key. */
class HistoryCheckerIT {
    private static final Duration AMPLE = Duration.ofMinutes(1);

    @TempDir
    static Path directory;

    private static HistoryChecker checker;

    @BeforeAll
    static void build() {
        checker = HistoryChecker.build(directory);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            a read during a write misses it   | 1 2 APPEND a 1, 3 6 APPEND b 2, 4 5 GET a, 7 8 GET ab
            writes overtake each other        | 1 4 APPEND a 2, 2 3 APPEND b 1, 5 6 GET ba
            an indeterminate write is lost    | 1 ? APPEND a ?, 2 3 APPEND b 1, 4 5 GET b
            an indeterminate write comes late | 1 ? APPEND a ?, 2 3 APPEND b 1, 4 5 GET b, 6 7 GET ba
            """)
    void accepts(String name, String history) throws IOException {
        assertThat(check(history, AMPLE))
                .as(name)
                .isEqualTo(new Tool.Result(LINEARIZABLE, "1 of 1 keys are linearizable.\n"));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            a stale read          | 1 2 APPEND a 1, 3 4 APPEND b 2, 5 6 GET a, 7 8 GET ab | GET -> 1 bytes
            a read that goes back | 1 2 APPEND a 1, 3 ? APPEND b ?, 4 5 GET ab, 6 7 GET a, 8 9 GET ab | GET -> 1 bytes
            a lost write          | 1 2 APPEND a 1, 3 4 APPEND b 2, 5 6 GET a | APPEND "b"
            a read of a lost one  | 1 ? APPEND a ?, 2 3 GET a, 4 5 APPEND b 1, 6 7 GET b | ending in "a"
            a doubled write       | 1 ? APPEND a ?, 2 3 GET aa | ending in "aa"
            an invented write     | 1 2 APPEND a 1, 3 4 GET ab | ending in "ab"
            a read of the future  | 1 2 GET a, 3 ? APPEND a ?, 4 5 GET a | 000001 to
            a wrong length        | 1 2 APPEND a 1, 3 4 APPEND b 1, 5 6 GET ab | APPEND "b"
            """)
    void rejectsAndMarks(String name, String history, String marked) throws IOException {
        Tool.Result result = check(history, AMPLE);

        assertThat(result.status()).as(name).isEqualTo(VIOLATED);
        assertThat(result.output()).contains("Key \"k\" is not linearizable");
        assertThat(result.output().lines().filter(line -> line.startsWith(">")))
                .singleElement()
                .asString()
                .contains(marked);
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource(delimiter = '|', textBlock = """
            ''                        | the history is empty
            1 2 GET a, 3 4 SET a      | line 2: expected a GET
            2 1 GET a                 | line 1: the operation returns before its call
            1 2 APPEND a 1            | does not end with a GET
            1 4 APPEND a 1, 2 3 GET a | does not end with a GET
            """)
    void refuses(String history, String cause) throws IOException {
        Tool.Result result = check(history, AMPLE);

        assertThat(result.status()).isEqualTo(BAD_INPUT);
        assertThat(result.output()).contains(cause);
    }

    @Test
    void manyIndeterminateWritesAreDecided() throws IOException {
        String writes = IntStream.range(0, 200)
                .mapToObj(i -> "1 ? APPEND <" + i + "> ?, ")
                .collect(Collectors.joining());
        String half =
                IntStream.range(0, 100).mapToObj(i -> "<" + (99 - i) + ">").collect(Collectors.joining());

        assertThat(check(writes + "2 3 GET " + half, AMPLE).status()).isEqualTo(LINEARIZABLE);
    }

    @Test
    void aSearchThatTimesOutIsAFailure() throws IOException {
        // The search tries every subset of the concurrent reads before it can reject the last one.
        String history = "1 2 APPEND a 1, " + "3 4 GET a, ".repeat(60) + "5 6 GET ab";

        assertThat(check(history, Duration.ofMillis(50)).status()).isEqualTo(UNDECIDED);
    }

    private static Tool.Result check(String history, Duration limit) throws IOException {
        String text = history.replace(", ", "\n").replaceAll("(?m)^(\\S+ \\S+)", "$1 node k");
        return checker.check(Files.writeString(directory.resolve("history"), text.replace(' ', '\t')), limit);
    }
}
