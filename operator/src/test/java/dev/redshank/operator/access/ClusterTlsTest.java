package dev.redshank.operator.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterTlsTest {
    @TempDir
    Path directory;

    private void openssl(String arguments) throws Exception {
        Process process = new ProcessBuilder(("openssl " + arguments).split(" "))
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }

    private ClusterTls identity(String keyCommand, String extension) throws Exception {
        openssl(keyCommand);
        openssl("req -x509 -key key -out crt -subj /CN=node -addext " + extension);
        return ClusterTls.parse(file("crt"), file("key"), file("crt"));
    }

    private byte[] file(String name) throws IOException {
        return Files.readAllBytes(directory.resolve(name));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "genrsa -traditional -out key",
                "genrsa -out key",
                "ecparam -name prime256v1 -genkey -noout -out key",
                "ecparam -name secp384r1 -genkey -noout -out key",
                "ecparam -name prime256v1 -genkey -out key",
                "genpkey -algorithm ed448 -out key",
                "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out key",
                "genpkey -algorithm ed25519 -out key"
            })
    void readsEachKindOfKeyThatCertManagerWrites(String keyCommand) throws Exception {
        ClusterTls identity = identity(keyCommand, "subjectAltName=DNS:*.demo-nodes.shop.svc");
        assertThat(identity.coversHostname("demo-0-0.demo-nodes.shop.svc")).isTrue();
        assertThat(identity.coversHostname("demo-0-0.demo-nodes.shop.svc.cluster.local"))
                .isFalse();
    }

    @Test
    void namesTheFileAtFault() throws Exception {
        assertThatThrownBy(() -> identity("genpkey -algorithm ed25519 -out key", "extendedKeyUsage=serverAuth"))
                .hasMessageContaining("client auth");
        identity("genpkey -algorithm ed25519 -out key", "extendedKeyUsage=serverAuth,clientAuth");
        assertThatThrownBy(() -> ClusterTls.parse(file("crt"), file("key"), new byte[0]))
                .hasMessage("ca.crt is missing or empty");
        assertThatThrownBy(() -> ClusterTls.parse(file("key"), file("key"), file("crt")))
                .hasMessageStartingWith("tls.crt holds no PEM certificate");
        assertThatThrownBy(() -> ClusterTls.parse(file("crt"), "marker".getBytes(UTF_8), file("crt")))
                .hasMessageStartingWith("tls.key holds no PEM private key")
                .hasNoCause();
    }
}
