package dev.redshank.e2e.transfer;

import static dev.redshank.e2e.support.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** moto's S3 server on loopback, with the bucket "bucket". */
final class S3Server implements AutoCloseable {
    private static final String PROGRAM = """
            import sys
            from moto.moto_server.werkzeug_app import create_backend_app
            create_backend_app('s3').run('127.0.0.1', int(sys.argv[1]))
            """;

    private final String endpoint;
    private final Path log;
    private final Process process;

    S3Server(Path directory) throws IOException {
        int port = Servers.freePort();
        endpoint = "http://" + Server.HOST + ":" + port;
        log = directory.resolve("s3.log");
        ProcessBuilder builder = new ProcessBuilder("python3", "-c", PROGRAM, "" + port);
        builder.environment()
                .put(
                        "PYTHONPATH",
                        Product.locate("scripts/client-libraries", "moto").toString());
        builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
        process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        try {
            eventually(() -> assertThat(log()).contains("Running on"));
            request("PUT", "");
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    void expect(int status, Object... arguments) {
        Map<String, String> environment = Map.of(
                "AWS_ENDPOINT_URL", endpoint,
                "AWS_REGION", "us-east-1",
                "AWS_ACCESS_KEY_ID", "test",
                "AWS_SECRET_ACCESS_KEY", "test");
        try (Run run = new Run(environment, arguments)) {
            run.awaitExit(status);
        }
    }

    String get(String key) throws IOException {
        return request("GET", "/" + key);
    }

    String log() throws IOException {
        return Files.readString(log);
    }

    @Override
    public void close() {
        // python3 may be a wrapper, with the server as its child.
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
    }

    /** moto wants a signature, and does not check it. */
    private String request(String method, String path) throws IOException {
        HttpURLConnection connection = (HttpURLConnection)
                URI.create(endpoint + "/bucket" + path).toURL().openConnection();
        connection.setRequestMethod(method);
        connection.setRequestProperty(
                "Authorization", "AWS4-HMAC-SHA256 Credential=test/20260101/us-east-1/s3/aws4_request, Signature=0");
        try (InputStream in = connection.getInputStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
