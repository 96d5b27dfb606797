package dev.redshank.e2e.transfer;

import static dev.redshank.e2e.support.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Tool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** One run of the redshank command. */
public final class Run implements AutoCloseable {
    private final Process process;
    private final Path output;

    /** No run may look for credentials beyond those that its test gives. */
    public Run(Map<String, String> environment, Object... arguments) {
        ProcessBuilder builder = new ProcessBuilder(
                Stream.concat(Stream.of(Product.ROOT.resolve("node/target/dist/bin/redshank")), Stream.of(arguments))
                        .map(argument -> argument instanceof Server server ? url(server) : argument.toString())
                        .toList());
        builder.environment().keySet().removeIf(name -> name.startsWith("AWS_") || name.startsWith("REDSHANK_"));
        builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
        builder.environment().put("REDSHANK_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        builder.environment().putAll(environment);
        try {
            output = Files.createTempFile("redshank-run", ".log");
            process = builder.redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Run start(Object... arguments) {
        return new Run(Map.of(), arguments);
    }

    /** Returns the output. */
    public static String expect(int status, Object... arguments) {
        try (Run run = start(arguments)) {
            return run.awaitExit(status);
        }
    }

    static String url(Server server) {
        return "redis://" + server.address();
    }

    public String output() {
        try {
            return Files.readString(output, ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void awaitOutput(String text) {
        eventually(() -> assertThat(output().contains(text) || !process.isAlive())
                .as("'%s' in:%n%s", text, output())
                .isTrue());
        assertThat(output()).contains(text);
    }

    public String awaitExit(int status) {
        eventually(() -> assertThat(process.isAlive()).as(output()).isFalse());
        assertThat(process.exitValue()).as(output()).isEqualTo(status);
        return output();
    }

    /** SIGTERM, which it takes as it does Ctrl-C. */
    public Run interrupt() {
        process.destroy();
        return this;
    }

    void signal(String name) {
        assertThat(Tool.run("sh", "-c", "kill -" + name + " " + process.pid()).status())
                .isZero();
    }

    @Override
    public void close() {
        process.destroyForcibly();
        output.toFile().delete();
    }
}
