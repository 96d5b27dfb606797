package dev.redshank.e2e.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** Runs a program to its end. */
public final class Tool {
    private static final Duration LIMIT = Duration.ofMinutes(3);

    /** The output is standard output and error together. */
    public record Result(int status, String output) {}

    private Tool() {}

    public static Result run(Object... command) {
        return run(new ProcessBuilder(Stream.of(command).map(String::valueOf).toList()));
    }

    public static Result run(ProcessBuilder builder) {
        try {
            Path output = Files.createTempFile("redshank-tool", ".log");
            try {
                Process process = builder.redirectErrorStream(true)
                        .redirectOutput(output.toFile())
                        .start();
                process.getOutputStream().close();
                if (!process.waitFor(LIMIT)) {
                    process.destroyForcibly();
                    throw new AssertionError(
                            builder.command() + " did not end:\n" + Files.readString(output, ISO_8859_1));
                }
                return new Result(process.exitValue(), Files.readString(output, ISO_8859_1));
            } finally {
                Files.delete(output);
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
