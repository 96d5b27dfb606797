package dev.redshank.transfer.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.redshank.transfer.report.Progress;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.utils.Md5Utils;

/** Faults that a real server cannot be told to have, from a stand-in that holds one object. */
class S3FolderTest {
    private final byte[] contents = new byte[20 << 20];
    private final ByteArrayOutputStream stored = new ByteArrayOutputStream();
    private final List<Integer> partSizes = new CopyOnWriteArrayList<>();
    private final AtomicInteger refusals = new AtomicInteger();
    private volatile int refusal = 503;
    private HttpServer server;

    @BeforeEach
    void start() throws IOException {
        System.setProperty("aws.accessKeyId", "test");
        System.setProperty("aws.secretAccessKey", "test");
        new SplittableRandom(1).nextBytes(contents);
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::answer);
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void anUploadOutlastsRefusalsAndHasEqualPartsWithChecksums() throws IOException {
        refusals.set(6);

        try (Folder.Upload upload = folder().write("file", 25_000_000_000L)) {
            upload.write(contents);
            upload.commit();
        }

        assertThat(Arrays.mismatch(stored.toByteArray(), contents)).isEqualTo(-1);
        assertThat(partSizes).containsExactly(10_000_000, 10_000_000, contents.length - 20_000_000);
    }

    @Test
    void aDownloadGoesOnFromWhereItWasCut() throws IOException {
        try (InputStream in = folder().read("file")) {
            assertThat(Arrays.mismatch(in.readAllBytes(), contents)).isEqualTo(-1);
        }
    }

    @Test
    void aLastingRefusalIsNotRepeated() {
        refusal = 403;
        refusals.set(1);

        assertThatThrownBy(() -> folder().read("file")).hasMessageStartingWith("S3 answered 403");
    }

    private Folder folder() {
        URI endpoint = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
        return new S3Folder(
                "bucket",
                "",
                Optional.of(endpoint),
                Optional.empty(),
                null,
                Duration.ofMinutes(1),
                new Progress(_ -> {}));
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] body = exchange.getRequestBody().readAllBytes();
            if (refusals.getAndDecrement() > 0) {
                send(exchange, refusal, "<Error><Code>Refused</Code></Error>");
            } else if (exchange.getRequestMethod().equals("POST")) {
                send(exchange, 200, "<Result><UploadId>1</UploadId></Result>");
            } else if (exchange.getRequestMethod().equals("GET")) {
                sendSome(exchange);
            } else if (Md5Utils.md5AsBase64(body)
                    .equals(exchange.getRequestHeaders().getFirst("Content-MD5"))) {
                stored.writeBytes(body);
                partSizes.add(body.length);
                send(exchange, 200, "");
            } else {
                send(exchange, 400, "<Error><Code>InvalidRequest</Code></Error>");
            }
        }
    }

    private void sendSome(HttpExchange exchange) throws IOException {
        String range = exchange.getRequestHeaders().getFirst("Range");
        int from = range == null ? 0 : Integer.parseInt(range.replaceAll("\\D", ""));
        exchange.getResponseHeaders()
                .set("Content-Range", "bytes " + from + "-" + (contents.length - 1) + "/" + contents.length);
        exchange.sendResponseHeaders(range == null ? 200 : 206, contents.length - from);
        int length = Math.min(7 << 20, contents.length - from);
        exchange.getResponseBody().write(contents, from, length);
        if (from + length < contents.length) {
            throw new IOException("the connection is cut");
        }
    }

    private static void send(HttpExchange exchange, int status, String body) throws IOException {
        exchange.sendResponseHeaders(status, body.isEmpty() ? -1 : body.length());
        exchange.getResponseBody().write(body.getBytes(UTF_8));
    }
}
