package dev.redshank.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** A certificate authority run with openssl. Its directory holds ca.crt, and NAME.crt and NAME.key for each it issues. */
public final class Authority {
    public static final String EC_KEY = "openssl ecparam -name prime256v1 -genkey";

    private final Path directory;

    /** It has issued "node". */
    public Authority(Path parent, String name) {
        this.directory = parent.resolve(name);
        assertThat(directory.toFile().mkdirs()).isTrue();
        shell(EC_KEY + " >ca.key; openssl req -x509 -key ca.key -subj /CN=" + name + " -days 30 -out ca.crt");
        issue("node", EC_KEY);
    }

    public String file(String name) {
        return directory.resolve(name).toString();
    }

    /** The command prints the key. If that is encrypted, its password is "sesame". */
    public void issue(String name, String keyCommand) {
        shell(keyCommand + " >" + name + ".key; openssl req -x509 -CA ca.crt -CAkey ca.key -days 2 -passin pass:sesame"
                + " -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1"
                + " -key %1$s.key -subj /CN=%1$s -out %1$s.crt".formatted(name));
    }

    public String serial(String name) {
        return shell("openssl x509 -noout -serial -in " + name + ".crt").strip().replace("serial=", "");
    }

    /** Runs a script in its directory. */
    public String shell(String script) {
        Tool.Result result = Tool.run(new ProcessBuilder("sh", "-ec", script).directory(directory.toFile()));
        assertThat(result.status()).as("%s: %s", script, result.output()).isZero();
        return result.output();
    }

    /** The directives that make a server use "node" and trust this authority, and then the others. */
    public String[] arguments(Object... more) {
        Stream<Object> files = Stream.of(
                "--tls-cert-file",
                file("node.crt"),
                "--tls-key-file",
                file("node.key"),
                "--tls-ca-cert-file",
                file("ca.crt"));
        return Stream.concat(files, Stream.of(more)).map(String::valueOf).toArray(String[]::new);
    }

    /** Makes a server's one port speak TLS. */
    public Server secure(Server server, String... more) {
        Stream<Object> ports = Stream.of("--port", 0, "--tls-port", server.port());
        return server.withSockets(sockets())
                .withArguments(arguments(Stream.concat(ports, Stream.of(more)).toArray()));
    }

    /** Runs {@code redis-cli --tls} with the certificate "node". Later options override earlier ones. */
    public Tool.Result cli(Object... arguments) {
        Stream<Object> start = Stream.of(
                Product.REDIS_CLI.executable(),
                "--tls",
                "--cacert",
                file("ca.crt"),
                "--cert",
                file("node.crt"),
                "--key",
                file("node.key"));
        return Tool.run(Stream.concat(start, Stream.of(arguments)).toArray());
    }

    /** Sockets that show "node" and trust this authority. */
    public SSLSocketFactory sockets() {
        shell("[ -f node.p12 ] || openssl pkcs12 -export -in node.crt -inkey node.key -passout pass:x -out node.p12");
        try {
            char[] password = {'x'};
            KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
            keys.init(KeyStore.getInstance(directory.resolve("node.p12").toFile(), password), password);
            KeyStore trusted = KeyStore.getInstance("PKCS12");
            trusted.load(null, null);
            InputStream ca = new ByteArrayInputStream(Files.readAllBytes(directory.resolve("ca.crt")));
            trusted.setCertificateEntry(
                    "ca", CertificateFactory.getInstance("X.509").generateCertificate(ca));
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException(e);
        }
    }
}
