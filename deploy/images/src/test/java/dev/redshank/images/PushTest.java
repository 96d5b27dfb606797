package dev.redshank.images;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pushes to a real registry, Debian's docker-registry, that asks for a password. */
class PushTest {
    private static final String PASSWORD = "test-password";
    private static final String PASSWORD_BCRYPT = "$2b$04$B0sTJ8ELgBExEni/nMhmP.6U4gMiH7XabiO/vyf8HbkAGOQazmZ1e";

    @TempDir
    static Path directory;

    private static Process server;
    private static String address;

    /** Each test is skipped by itself, so that the count of skips shows it. */
    @BeforeEach
    void needsTheRegistry() {
        Assumptions.assumeTrue(server != null, "docker-registry is missing");
    }

    @BeforeAll
    static void startRegistry() throws IOException {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        address = "127.0.0.1:" + port;
        Files.writeString(directory.resolve("htpasswd"), "tester:" + PASSWORD_BCRYPT + "\n");
        Files.writeString(directory.resolve("registry.yaml"), """
                version: 0.1
                storage: {filesystem: {rootdirectory: storage}}
                auth: {htpasswd: {realm: test, path: htpasswd}}
                http: {addr: "%s"}
                """.formatted(address));
        Process peer = new ProcessBuilder("../../scripts/peer", "docker-registry")
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String program = new String(peer.getInputStream().readAllBytes(), UTF_8).strip();
        if (program.isEmpty() && System.getenv("CI") == null) {
            return;
        }
        server = new ProcessBuilder(program, "serve", "registry.yaml")
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("registry.log").toFile())
                .start();
        await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
    }

    @AfterAll
    static void stopRegistry() throws InterruptedException {
        if (server != null) {
            server.destroyForcibly().waitFor();
        }
    }

    @Test
    void theRegistryHoldsTheDigestThatThePushReports() throws Exception {
        String reference = push(PASSWORD);

        Path tag = directory.resolve(
                "storage/docker/registry/v2/repositories/team/redshank-node/_manifests/tags/1.2.3/current/link");
        assertThat(reference).isEqualTo(address + "/team/redshank-node:1.2.3@" + Files.readString(tag));
    }

    @Test
    void aWrongPasswordSaysHowToLogIn() {
        assertThatThrownBy(() -> push("not-the-password"))
                .hasMessageContaining("docker login")
                .hasMessageNotContaining("not-the-password");
    }

    private static String push(String password) throws Exception {
        String auth = Base64.getEncoder().encodeToString(("tester:" + password).getBytes(UTF_8));
        Path config = Files.writeString(
                directory.resolve("config.json"), "{\"auths\": {\"%s\": {\"auth\": \"%s\"}}}".formatted(address, auth));
        try (Publisher publisher = new Publisher(FakeCheckout.at(directory.resolve("checkout")), "1.2.3")) {
            return publisher.push(Image.NODE, new Registry(address + "/team", config));
        }
    }
}
