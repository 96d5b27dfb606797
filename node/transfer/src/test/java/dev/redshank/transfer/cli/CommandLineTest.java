package dev.redshank.transfer.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Progress;
import java.time.Duration;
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
            import --to redis://127.0.0.1:2                                 | --from is missing
            import --from= --to redis://127.0.0.1:2                         | --from needs a value
            import --from x --to                                            | --to needs a value
            import --from x --to --kepe                                     | --to needs a value
            import --from --to=redis://:s3cret@127.0.0.1:2                  | --from needs a value
            import --from x --json=redis://:s3cret@127.0.0.1:2              | --json takes no value
            import --from x --once=true                                     | --once takes no value
            import --from x -ps3cret                                        | takes only options
            import --from x -- redis://:s3cret@127.0.0.1:2                  | takes only options
            import --from x --fl                                            | has no option --fl
            backup --to-user me                                             | has no option --to-user
            backup --from rediss://127.0.0.1:1 --to x --from-cert a.crt     | go together
            check                                                           | check takes one path
            check a redis://:s3cret@127.0.0.1:1                             | check takes one path
            check --fix                                                     | check takes one path
            bakup                                                           | unknown command bakup
            redis://:s3cret@127.0.0.1:1                                     | unknown command
            """)
    void namesTheMistakeAndNeverThePassword(String line, String cause) {
        assertThatThrownBy(() -> ((TransferCommand) ArgumentParser.parse(line.split(" ", -1)))
                        .transfer(Duration.ZERO, new Progress(_ -> {})))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void valuesAreTakenLiterally() {
        ImportCommand command = (ImportCommand) ArgumentParser.parse(
                "import",
                "--from",
                "@pom.xml",
                "--from=${env:HOME}",
                "--from",
                "\"a=b\"",
                "--from",
                "backup",
                "--to-user",
                "-me");

        assertThat(command.from).containsExactly("@pom.xml", "${env:HOME}", "\"a=b\"", "backup");
        assertThat(command.to.user).isEqualTo("-me");
    }

    @Test
    void aRepeatedSwitchStaysOn() {
        assertThat(((ImportCommand) ArgumentParser.parse("import", "--once", "--once")).once)
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"help, 0", "-v, 0", "backup --form x --help, 0", "check missing.rdb, 1", "backup --timeout 0, 2"})
    void exitsWithItsDocumentedStatus(String line, int status) {
        assertThat(RedshankCommand.run(line.split(" ", -1))).isEqualTo(status);
    }

    @Test
    void keepsKeysAndServersTextOnOneLine() {
        assertThat(MessageText.quote("a\r\n\033\"\u00ff")).isEqualTo("\"a\\x0d\\x0a\\x1b\\x22\\xff\"");
        assertThat(MessageText.line("at redis://me:s3@cret@host\nforged")).isEqualTo("at redis://host forged");
    }
}
