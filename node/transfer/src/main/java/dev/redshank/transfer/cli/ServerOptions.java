package dev.redshank.transfer.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.common.tls.PemFile;
import dev.redshank.common.tls.TlsContexts;
import dev.redshank.common.tls.TlsException;
import dev.redshank.common.tls.TlsIdentity;
import dev.redshank.memory.Text;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Turns a redis:// URL and the options for one side, "from" or "to", into an endpoint. */
record ServerOptions(
        String side,
        @Nullable String user,
        @Nullable String passwordFile,
        @Nullable String caFile,
        @Nullable String certFile,
        @Nullable String keyFile,
        @Nullable String tlsName) {
    private static final int DEFAULT_PORT = 6379;
    private static final int MAX_PASSWORD_BYTES = 64 * 1024;
    private static final Pattern SERVER = Pattern.compile(
            "(rediss?)://(?:(.*)@)?(?:\\[([0-9a-fA-F:.]+)]|([\\w.-]+))(?::(\\d{1,5}))?(/\\d*)?", Pattern.DOTALL);

    static boolean isServer(String location) {
        return location.startsWith("redis://") || location.startsWith("rediss://");
    }

    ServerConnector endpoint(String location) {
        Matcher url = SERVER.matcher(location);
        int port = !url.matches() ? 0 : url.group(5) == null ? DEFAULT_PORT : Integer.parseInt(url.group(5));
        if (port < 1 || port > 65_535) {
            throw new UsageException(
                    "--" + side + " must be a server: redis://[user:password@]host[:port], or rediss:// for TLS");
        }
        if (url.group(6) != null && !url.group(6).matches("/0?")) {
            throw new UsageException("--" + side + " cannot name a database; all that the target has are copied");
        }
        String[] login = Objects.requireNonNullElse(url.group(2), "").split(":", 2);
        String urlUser = login.length == 2 ? unescape(login[0]) : "";
        String password = unescape(login[login.length - 1]);
        return new ServerConnector(
                new ServerAddress(Objects.requireNonNullElseGet(url.group(3), () -> url.group(4)), port),
                urlUser.isEmpty() ? defaultUser() : urlUser,
                password.isEmpty() ? defaultPassword() : password,
                tls(url.group(1).equals("rediss")));
    }

    private String defaultUser() {
        return Text.fromUnicode(Objects.requireNonNullElse(user, variable("USER")));
    }

    private String defaultPassword() {
        if (passwordFile == null) {
            return Text.fromUnicode(variable("PASSWORD"));
        }
        try (InputStream in = Files.newInputStream(Path.of(passwordFile))) {
            byte[] bytes = in.readNBytes(MAX_PASSWORD_BYTES + 1);
            if (bytes.length > MAX_PASSWORD_BYTES) {
                throw new IOException("it is larger than " + MAX_PASSWORD_BYTES + " bytes");
            }
            return new String(bytes, ISO_8859_1).replaceFirst("\r?\n\\z", "");
        } catch (IOException e) {
            throw new TransferException("cannot read the file of --" + side + "-password-file", e);
        }
    }

    private ServerConnector.@Nullable TlsConfig tls(boolean wanted) {
        if (!wanted) {
            refuseWithoutTls("cacert", caFile);
            refuseWithoutTls("cert", certFile);
            refuseWithoutTls("key", keyFile);
            refuseWithoutTls("tls-name", tlsName);
            return null;
        }
        if ((certFile == null) != (keyFile == null)) {
            throw new UsageException("--" + side + "-cert and --" + side + "-key go together");
        }
        try {
            TlsIdentity identity =
                    certFile == null || keyFile == null ? null : new TlsIdentity(pem(certFile), pem(keyFile), "");
            TrustManager[] trust =
                    caFile == null ? null : TlsContexts.trusting(pem(caFile).requireCertificates());
            return new ServerConnector.TlsConfig(
                    TlsContexts.create(identity, trust), Objects.requireNonNullElse(tlsName, ""));
        } catch (TlsException e) {
            throw new TransferException("cannot set up TLS: " + e.reason());
        }
    }

    private void refuseWithoutTls(String option, @Nullable String value) {
        if (value != null) {
            throw new UsageException("--" + side + "-" + option + " needs a rediss:// URL");
        }
    }

    private static PemFile pem(String file) throws TlsException {
        return PemFile.read(Path.of(file));
    }

    private String variable(String name) {
        return System.getenv().getOrDefault("REDSHANK_" + side.toUpperCase(Locale.ROOT) + "_" + name, "");
    }

    private static String unescape(String text) {
        try {
            return URLDecoder.decode(Text.fromUnicode(text).replace("+", "%2B"), ISO_8859_1);
        } catch (IllegalArgumentException _) {
            throw new UsageException("a % in a URL's user or password must be written %25");
        }
    }
}
