package dev.redshank.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;

/** A real S3 server with the bucket "bucket", on the local Kubernetes' own network. */
final class SeaweedFs implements AutoCloseable {
    static final String KEY = "test";

    private static final int TLS_PORT = 8443;

    private final String host = System.getProperty("redshank.host");
    private final Authority authority;
    private final Process process;

    SeaweedFs(Path directory) throws IOException {
        Assumptions.assumeTrue(host != null, "only the Kubernetes of e2e/kube has a host that pods can reach");
        authority = Authority.create(directory, "ca");
        Authority.Issued issued = authority.issue(List.of(host), 1);
        String script = System.getProperty("redshank.workers");
        String weed = Program.output("scripts/peer", "weed");
        ProcessBuilder builder = new ProcessBuilder(
                script,
                "run",
                weed,
                "server",
                "-dir=" + directory,
                "-ip=" + host,
                "-master.telemetry=false",
                "-master.volumeSizeLimitMB=64",
                "-s3",
                "-s3.port.https=" + TLS_PORT,
                "-s3.cert.file=" + Files.writeString(directory.resolve("s3.crt"), issued.certificate()),
                "-s3.key.file=" + Files.writeString(directory.resolve("s3.key"), issued.key()));
        builder.environment().putAll(Map.of("AWS_ACCESS_KEY_ID", KEY, "AWS_SECRET_ACCESS_KEY", KEY));
        Path log = directory.resolve("log");
        process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        Sandbox.eventually().until(() -> {
            assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
            return Files.readString(log).contains("at https port");
        });
        Program.run(
                        "s3.bucket.create -name bucket\n",
                        List.of(script, "run", weed, "shell", "-master=" + host + ":9333"))
                .succeeded();
    }

    String endpoint() {
        return "https://" + host + ":" + TLS_PORT;
    }

    String authority() {
        return authority.certificate();
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }
}
