package dev.redshank.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** The real tools that check what is deployed. A missing one fails the test in CI, and skips it elsewhere. */
enum Peer {
    HELM,
    PROMTOOL;

    /** Standard output, or standard error too if the status is not 0. */
    record Result(int status, String output) {}

    /** Its output, once it has succeeded. */
    String call(String... arguments) {
        Result result = attempt(arguments);
        assertThat(result.status()).as(result.output()).isZero();
        return result.output();
    }

    Result attempt(String... arguments) {
        Result found = run("../scripts/peer", name().toLowerCase(Locale.ROOT));
        boolean required = System.getenv("CI") != null || Boolean.getBoolean("regenerate");
        Assumptions.assumeTrue(found.status() == 0 || required, found.output());
        assertThat(found.status()).as(found.output()).isZero();
        return run(found.output().strip(), arguments);
    }

    private static Result run(String program, String... arguments) {
        try {
            Process process = new ProcessBuilder(Stream.concat(Stream.of(program), Stream.of(arguments))
                            .toList())
                    .start();
            CompletableFuture<String> errors = CompletableFuture.supplyAsync(() -> text(process.getErrorStream()));
            String output = text(process.getInputStream());
            int status = process.onExit().join().exitValue();
            return new Result(status, status == 0 ? output : output + errors.join());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String text(InputStream stream) {
        try (stream) {
            return new String(stream.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
