package dev.redshank.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLServerSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The kinds of key that cert-manager writes, made by real OpenSSL. */
class SecretTlsTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "genrsa -traditional 2048",
                "ecparam -genkey -noout -name prime256v1",
                "genrsa 2048",
                "ecparam -genkey -name prime256v1",
                "genpkey -algorithm ed25519",
                "genpkey -algorithm ed448",
                "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256"
            })
    void showsItsCertificateAndChecksTheNodesName(String makeKey) throws Exception {
        SecretTls tls = SecretTls.of(secret(makeKey), true);

        assertThat(greeting(tls, "demo-0-0.demo-nodes.team.svc")).isEqualTo('+');
        assertThatThrownBy(() -> greeting(tls, "other-0-0.other-nodes.team.svc"))
                .hasMessageContaining("other-0-0");
    }

    @Test
    void aBadSecretIsNamed() {
        ObjectNode data = new ObjectMapper().createObjectNode();
        assertThatThrownBy(() -> SecretTls.of(new Secret("certs", data), false))
                .hasMessage("Secret certs has no key 'ca.crt'");
        data.put("ca.crt", "bm90IFBFTQ==");
        assertThatThrownBy(() -> SecretTls.of(new Secret("certs", data), false))
                .hasMessageStartingWith("Secret certs does not hold usable TLS files");
    }

    private Secret secret(String makeKey) throws IOException, InterruptedException {
        String script = "openssl " + makeKey + " >tls.key && openssl req -x509 -key tls.key -subj /CN=node"
                + " -addext 'subjectAltName=DNS:*.demo-nodes.team.svc' -out tls.crt && cp tls.crt ca.crt";
        assertThat(new ProcessBuilder("sh", "-c", script)
                        .directory(directory.toFile())
                        .start()
                        .waitFor())
                .as(script)
                .isZero();
        ObjectNode data = new ObjectMapper().createObjectNode();
        for (String file : List.of("ca.crt", "tls.crt", "tls.key")) {
            data.put(file, Base64.getEncoder().encodeToString(Files.readAllBytes(directory.resolve(file))));
        }
        return new Secret("certs", data);
    }

    private static int greeting(SecretTls tls, String hostname) throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (var server =
                        (SSLServerSocket) tls.context().getServerSocketFactory().createServerSocket(0, 1, loopback);
                Socket plain = new Socket(loopback, server.getLocalPort())) {
            server.setNeedClientAuth(true);
            Thread.startVirtualThread(() -> {
                try (Socket accepted = server.accept()) {
                    accepted.getOutputStream().write('+');
                } catch (IOException _) {
                    // The client sees the failure.
                }
            });
            return tls.secure(plain, hostname).getInputStream().read();
        }
    }
}
