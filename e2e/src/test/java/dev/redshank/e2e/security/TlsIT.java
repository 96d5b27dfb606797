package dev.redshank.e2e.security;

import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Authority;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One node with a plain port and a TLS port, against OpenSSL's clients. */
class TlsIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @TempDir
    static Path files;

    private static Authority ca;
    private static Authority stranger;
    private static Server node;
    private static int tlsPort;
    private static List<String> firstSettings;

    @BeforeAll
    static void start() {
        ca = new Authority(files, "ours");
        stranger = new Authority(files, "stranger");
        tlsPort = Servers.freePort();
        node = SERVERS.redshank(ca.arguments("--tls-port", tlsPort, "--slowlog-log-slower-than", 0));
        firstSettings = node.call("CONFIG", "GET", "tls-*").texts();
    }

    @AfterEach
    void restoreSettings() {
        set(firstSettings.toArray());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            RSA PRIVATE KEY       | openssl genrsa -traditional 2048
            PRIVATE KEY           | openssl genpkey -quiet -algorithm RSA
            EC PRIVATE KEY        | openssl ecparam -name secp384r1 -genkey
            PRIVATE KEY           | openssl genpkey -algorithm ed25519
            ENCRYPTED PRIVATE KEY | openssl pkey -in node.key -aes256 -passout pass:sesame
            ENCRYPTED PRIVATE KEY | openssl pkcs8 -topk8 -in node.key -v2 des3 -v2prf hmacWithSHA1 -passout pass:sesame
            DEK-Info: AES-256-CBC | openssl ec -in node.key -aes256 -passout pass:sesame
            DEK-Info: DES-EDE3    | openssl ec -in node.key -des3 -passout pass:sesame
            """)
    void servesEachKindOfKey(String mark, String keyCommand) {
        ca.issue("kind", keyCommand);
        assertThat(ca.shell("cat kind.key")).contains(mark);
        set("tls-cert-file", ca.file("kind.crt"), "tls-key-file", ca.file("kind.key"), "tls-key-file-pass", "sesame");
        assertThat(ping()).isEqualTo("PONG");
        assertThat(node.info("tls_server_cert_serial")).isEqualTo(ca.serial("kind"));
    }

    @Test
    void checksClientsAsTlsAuthClientsSays() {
        Object[] foreign = {"--cert", stranger.file("node.crt"), "--key", stranger.file("node.key")};
        assertThat(List.of(pingWithoutCertificate(), ping(foreign))).doesNotContain("PONG");
        node.awaitLog("Refusing a connection from 127.0.0.1");
        set("tls-auth-clients", "optional");
        assertThat(pingWithoutCertificate()).isEqualTo("PONG");
        assertThat(ping(foreign)).isNotEqualTo("PONG");
        set("tls-auth-clients", "no", "tls-ca-cert-file", "");
        assertThat(ping(foreign)).isEqualTo("PONG");
        set("tls-auth-clients", "yes", "tls-ca-cert-dir", stranger.file(""));
        assertThat(ping(foreign)).isEqualTo("PONG");
        assertThat(ping()).isNotEqualTo("PONG");
    }

    @Test
    void sendsItsChain() {
        ca.shell("""
                openssl req -x509 -CA ca.crt -CAkey ca.key -key node.key -subj /CN=middle -out middle.crt
                openssl genpkey -algorithm ed25519 >leaf.key
                openssl req -x509 -CA middle.crt -CAkey node.key -key leaf.key -subj /CN=leaf >chain.pem
                (echo ----------; cat middle.crt leaf.key) | sed 's/$/\\r/' >>chain.pem""");
        set("tls-cert-file", ca.file("chain.pem"), "tls-key-file", ca.file("chain.pem"));
        assertThat(ping("--cert", ca.file("chain.pem"), "--key", ca.file("leaf.key")))
                .isEqualTo("PONG");
    }

    @Test
    void followsItsFilesAndKeepsTheOldOnesWhileTheyAreBad() {
        ca.issue("next", Authority.EC_KEY);
        ca.shell("mkdir v1 v2; cp node.crt node.key ca.crt v1; ln -s v1 live");
        set("tls-cert-file", ca.file("live/node.crt"), "tls-key-file", ca.file("live/node.key"));
        set("tls-ca-cert-file", ca.file("live/ca.crt"));
        try (Wire open = new Wire(ca.sockets(), Server.HOST, tlsPort)) {
            assertThat(open.run("PING")).isEqualTo("+PONG");
            ca.shell("cp v1/* v2; cp next.crt v2/node.crt; ln -s v2 new; mv -T new live");
            node.awaitLog("Keeping the TLS", "does not match the certificate");
            assertThat(open.info())
                    .containsEntry("tls_server_cert_serial", ca.serial("node"))
                    .containsEntry("tls_last_reload_status", "err");
            assertThat(ping()).isEqualTo("PONG");

            ca.shell("cat ../stranger/ca.crt >>v2/ca.crt; cp next.key v2/node.key");
            String serial = ca.serial("next");
            eventually(() -> assertThat(open.info())
                    .containsEntry("tls_server_cert_serial", serial)
                    .containsEntry("tls_ca_cert_count", "2")
                    .containsEntry("tls_last_reload_status", "ok"));
        }
        assertThat(handshake("")).containsPattern("subject=CN ?= ?next");
        assertThat(ping("--cert", stranger.file("node.crt"), "--key", stranger.file("node.key")))
                .isEqualTo("PONG");
        assertThat(Long.parseLong(node.info("tls_server_cert_expires_in_seconds")))
                .isBetween(170_000L, 172_800L);
    }

    @Test
    void negotiatesAsConfigured() {
        set("tls-protocols", "tlsv1.3", "tls-ciphersuites", "TLS_AES_128_GCM_SHA256");
        assertThat(handshake("")).contains("Cipher is TLS_AES_128_GCM_SHA256");
        assertThat(handshake("-tls1_2")).contains("Cipher is (NONE)");
        set("tls-protocols", "TLSv1.2", "tls-ciphers", "ECDHE-ECDSA-AES128-GCM-SHA256:ECDHE+AES256:!SHA1:!MEDIUM");
        assertThat(handshake("")).contains("Cipher is ECDHE-ECDSA-AES256-GCM-SHA384");
        assertThat(handshake("-cipher CHACHA20:SHA1")).contains("Cipher is (NONE)");
        set("tls-prefer-server-ciphers", "yes");
        assertThat(handshake("-reconnect")).contains("Reused, TLSv1.2, Cipher is ECDHE-ECDSA-AES128-GCM-SHA256");
        set("tls-session-caching", "no");
        assertThat(handshake("-reconnect")).contains("New, TLSv1.2").doesNotContain("Reused");
    }

    @Test
    void refusesWhatItCannotHonourAndGoesOn() {
        ca.shell("head -c 200 node.crt >half.crt; openssl pkey -in node.key -aes256 -passout pass:x >locked.key");
        refuses("ends in the middle", "tls-cert-file", ca.file("half.crt"));
        refuses("holds no PEM certificate", "tls-ca-cert-file", ca.file("node.key"));
        refuses("cannot read", "tls-key-file", ca.file("missing"));
        refuses("does not match", "tls-key-file", stranger.file("node.key"));
        refuses("no password is set", "tls-key-file", ca.file("locked.key"));
        refuses("password is wrong", "tls-key-file", ca.file("locked.key"), "tls-key-file-pass", "hunter2");
        refuses("tls-client-key-file is not set", "tls-client-cert-file", ca.file("node.crt"));
        refuses("tls-ca-cert-dir must be set", "tls-ca-cert-file", "");
        refuses("'TLSv1.1' is not available", "tls-protocols", "TLSv1.1 TLSv1.2");
        refuses("'RC4-MD5' is not available", "tls-ciphers", "RC4-MD5");
        refuses("leaves no cipher", "tls-ciphers", "HIGH:!ALL");
        refuses("does not implement", "tls-dh-params-file", "dh.pem");
        refuses("Unable to listen", "tls-port", node.port());
        try (Wire plain = new Wire(Server.HOST, tlsPort)) {
            assertThat(plain.send("AUTH", "hunter2").readUntilClosed()).doesNotContain("ERR");
        }
        assertThat(ping()).isEqualTo("PONG");
        assertThat(node.log() + node.call("SLOWLOG", "GET", -1)).doesNotContain("hunter2", "68756e74657232");
    }

    @Test
    void carriesLargeValuesAndAnswersAClientThatHasFinishedSending() {
        String value = "0123456789".repeat(500_000);
        try (Wire wire = new Wire(ca.sockets(), Server.HOST, tlsPort)) {
            wire.send("SET", "large", value)
                    .send("GET", "large")
                    .send("GET", "large")
                    .finishSending();
            String reply = "$5000000\r\n" + value + "\r\n";
            assertThat(wire.readUntilClosed().equals("+OK\r\n" + reply + reply)).isTrue();
        }
    }

    private static void set(Object... pairs) {
        ok(node, configSet(pairs));
    }

    private static void refuses(String cause, Object... pairs) {
        assertThat(node.call(configSet(pairs)).toString())
                .startsWith("-ERR CONFIG SET failed")
                .contains(cause)
                .doesNotContain("hunter2");
    }

    private static Object[] configSet(Object... pairs) {
        return Stream.concat(Stream.of("CONFIG", "SET"), Stream.of(pairs)).toArray();
    }

    private static String ping(Object... options) {
        return ca.cli(Stream.concat(Stream.of(options), Stream.of("-p", tlsPort, "PING"))
                        .toArray())
                .output()
                .strip();
    }

    private static String pingWithoutCertificate() {
        return Tool.run(Product.REDIS_CLI.executable(), "--tls", "--cacert", ca.file("ca.crt"), "-p", tlsPort, "PING")
                .output()
                .strip();
    }

    private static String handshake(String options) {
        return ca.shell("openssl s_client -cert node.crt -key node.key -CAfile ca.crt -connect 127.0.0.1:%d %s || true"
                .formatted(tlsPort, options));
    }
}
