package dev.redshank.common.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every key and certificate here is made by real OpenSSL. */
class TlsIdentityTest {
    private static final String EC = "openssl ecparam -name prime256v1 -genkey";

    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "openssl genrsa -traditional",
                "openssl genrsa",
                EC,
                EC + " -noout",
                EC + " | openssl pkey -text",
                EC + " | sed 's/$/\\r/'",
                "openssl ecparam -name secp521r1 -genkey",
                "openssl genpkey -algorithm ed25519",
                "openssl genpkey -algorithm ed448"
            })
    void readsEachKindOfPlainKey(String makeKey) throws Exception {
        certify(makeKey);

        TlsIdentity identity = load("");

        assertThat(identity.getClientAliases(
                        identity.certificate().getPublicKey().getAlgorithm(), null))
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"pkcs8 -topk8", "pkcs8 -topk8 -v2 des3 -v2prf hmacWithSHA1", "ec -aes256", "ec -des3"})
    void anEncryptedKeyNeedsItsPassword(String encrypt) throws Exception {
        certify(EC);
        shell("openssl " + encrypt + " -in key -passout pass:s3cret -out encrypted && mv encrypted key");

        assertThat(load("s3cret").getPrivateKey("").getAlgorithm()).isEqualTo("EC");
        assertThatThrownBy(() -> load("")).hasMessageEndingWith("is encrypted, and no password is set for it");
        assertThatThrownBy(() -> load("other")).hasMessageEndingWith("or its password is wrong");
    }

    @Test
    void oneFileMayHoldAChainAndItsKey() throws Exception {
        certify(EC);
        shell(
                "mv crt ca && mv key ca.key && " + EC
                        + " >leaf.key && openssl req -x509 -key leaf.key -subj /CN=leaf -CA ca -CAkey ca.key | cat leaf.key - ca >crt && cp crt key");

        assertThat(load("").getCertificateChain(""))
                .extracting(certificate -> certificate.getSubjectX500Principal().getName())
                .containsExactly("CN=leaf", "CN=node");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            openssl ecparam -name prime256v1 -genkey >key | does not match the certificate
            openssl genpkey -algorithm ed25519 >key       | does not match the certificate
            cp crt key                                    | key holds no PEM private key
            cp key crt                                    | crt holds no PEM certificate
            sed -i '$d' key                               | key ends in the middle of a PEM block
            sed -i 5d key                                 | key is damaged
            sed -i 3d crt                                 | crt holds a damaged certificate
            rm key                                        | key: No such file or directory
            rm key && mkfifo key                          | key is not a regular file
            head -c 4194305 /dev/zero >crt                | crt is larger than 4194304 bytes
            """)
    void namesTheFileAtFault(String damage, String cause) throws Exception {
        certify(EC);
        shell(damage);

        assertThatThrownBy(() -> load(""))
                .isInstanceOf(TlsException.class)
                .hasMessageContaining(cause)
                .hasNoCause();
    }

    private void certify(String makeKey) throws IOException, InterruptedException {
        shell(makeKey + " >key && openssl req -x509 -key key -subj /CN=node -out crt");
    }

    private TlsIdentity load(String password) throws TlsException {
        return new TlsIdentity(
                PemFile.read(directory.resolve("crt")), PemFile.read(directory.resolve("key")), password);
    }

    private void shell(String script) throws IOException, InterruptedException {
        Process process = new ProcessBuilder("sh", "-c", script)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
