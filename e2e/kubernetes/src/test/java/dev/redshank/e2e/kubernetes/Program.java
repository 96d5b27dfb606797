package dev.redshank.e2e.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** One finished run of a command-line tool, from the root of the checkout and with the kubectl plugin on PATH. */
record Program(int status, String output, String errors) {
    private static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
    private static final Duration LIMIT = Duration.ofMinutes(10);

    static Program run(String input, List<String> command) {
        try {
            Path output = Files.createTempFile("redshank", ".out");
            Path errors = Files.createTempFile("redshank", ".err");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(ROOT.toFile())
                    .redirectOutput(output.toFile())
                    .redirectError(errors.toFile());
            builder.environment()
                    .merge("PATH", ROOT + "/plugin/target/dist/bin", (path, plugin) -> plugin + ":" + path);
            Process process = builder.start();
            try {
                try (OutputStream in = process.getOutputStream()) {
                    in.write(input.getBytes(UTF_8));
                }
                assertThat(process.waitFor(LIMIT)).as("%s has ended", command).isTrue();
                return new Program(process.exitValue(), Files.readString(output), Files.readString(errors));
            } finally {
                process.destroy();
                Files.delete(output);
                Files.delete(errors);
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    static String output(String... command) {
        return run("", List.of(command)).succeeded();
    }

    String succeeded() {
        assertThat(status).as(output + errors).isZero();
        return output.strip();
    }

    String failed() {
        assertThat(status).as(output + errors).isNotZero();
        return errors.strip();
    }
}
