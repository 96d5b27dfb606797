package dev.redshank.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Words;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            backup --to x                                                   | --from is missing
            backup redis://:s3cret@127.0.0.1:1                              | takes only options
            backup --form=redis://:s3cret@127.0.0.1:1                       | has no option --form
            backup --from redis://:s3cret@127.0.0.1:99999 --to x            | must be a server
            backup --from me:s3cret@127.0.0.1:1 --to x                      | must be a server
            backup --from redis://:s3cret%@127.0.0.1:1 --to x               | must be written %25
            backup --from redis://:s3cret@127.0.0.1:1/2 --to x              | cannot name a database
            backup --from redis://127.0.0.1:1 --to redis://:s3cret@127.0.0.1:2 | must be a path or s3
            backup --from redis://127.0.0.1:1 --to x --keep 0               | --keep must be a whole number
            backup --from redis://127.0.0.1:1 --to x --name ../y            | --name may have
            backup --from redis://127.0.0.1:1 --to x --to y                 | only once
            backup --from redis://127.0.0.1:1 --to --keep 1                 | --to needs a value
            backup --from redis://127.0.0.1:1 --to x --from-cacert ca.crt   | needs a rediss:// URL
            restore --from x --to redis://127.0.0.1:1 --flush --replace     | exclude each other
            restore --from x --to redis://127.0.0.1:1 --flush=no            | takes no value
            import --from me:s3cret@127.0.0.1:1 --to redis://127.0.0.1:2    | a server is redis://
            import --from x --from redis://127.0.0.1:1 --to redis://127.0.0.1:2 | cannot mix
            import --from redis://127.0.0.1:1 --to redis://127.0.0.1:2 --replace | is for files
            """)
    void namesTheMistakeAndNeverThePassword(String line, String cause) {
        List<String> words = List.of(line.split(" ", -1));
        assertThatThrownBy(() -> new Commands(
                                new Options(words.getFirst(), words.subList(1, words.size())), new Progress(_ -> {}))
                        .run(words.getFirst()))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void keepsKeysAndServersTextOnOneLine() {
        assertThat(Words.quote("a\r\n\033\"\u00ff")).isEqualTo("\"a\\x0d\\x0a\\x1b\\x22\\xff\"");
        assertThat(Words.line("at redis://me:s3@cret@host\nforged")).isEqualTo("at redis://host forged");
    }
}
