package dev.redshank.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.memory.Text;
import dev.redshank.server.tls.ClientTls;
import dev.redshank.transfer.net.Address;
import dev.redshank.transfer.net.Endpoint;
import dev.redshank.transfer.report.Failure;
import dev.redshank.transfer.storage.DiskFolder;
import dev.redshank.transfer.storage.Folder;
import dev.redshank.transfer.storage.S3Folder;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the values of --from and --to into servers and folders. The side is "from" or "to". */
final class Locations {
    private static final int DEFAULT_PORT = 6379;
    private static final int MAX_PASSWORD_BYTES = 64 * 1024;
    private static final Pattern SERVER = Pattern.compile(
            "(rediss?)://(?:(.*)@)?(?:\\[([0-9a-fA-F:.]+)]|([\\w.-]+))(?::(\\d{1,5}))?(/\\d*)?", Pattern.DOTALL);
    private static final Pattern BUCKET = Pattern.compile("s3://([\\w.-]+)(?:/+(.*?))?/*");

    private final Options options;
    private final Map<String, String> environment;

    Locations(Options options, Map<String, String> environment) {
        this.options = options;
        this.environment = environment;
    }

    static boolean isServer(String location) {
        return location.startsWith("redis://") || location.startsWith("rediss://");
    }

    /** Servers may also be listed in one value, with commas. */
    List<String> sources() {
        return options.all("from").stream()
                .flatMap(value -> Stream.of(value.split(",(?=rediss?://)", -1)))
                .toList();
    }

    Endpoint server(String side, String location) {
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
        String user = login.length == 2 ? unescape(login[0]) : "";
        String password = unescape(login[login.length - 1]);
        return new Endpoint(
                new Address(Objects.requireNonNullElseGet(url.group(3), () -> url.group(4)), port),
                user.isEmpty() ? user(side) : user,
                password.isEmpty() ? password(side) : password,
                tls(side, url.group(1).equals("rediss")));
    }

    Folder folder(String side, String location) {
        Matcher bucket = BUCKET.matcher(location);
        if (bucket.matches()) {
            return new S3Folder(
                    bucket.group(1),
                    Objects.requireNonNullElse(bucket.group(2), ""),
                    setting("s3-endpoint", "AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
                            .map(Locations::endpoint),
                    setting("s3-region", "AWS_REGION", "AWS_DEFAULT_REGION"));
        }
        if (location.contains("://") || (location.matches("[^/]*:\\d+") && !Files.exists(Path.of(location)))) {
            throw new UsageException(
                    "--" + side + " must be a path or s3://bucket/prefix here; a server is redis://host:port");
        }
        return new DiskFolder(Path.of(location));
    }

    private static URI endpoint(String text) {
        try {
            URI uri = new URI(text);
            if (text.matches("https?://.*") && uri.getHost() != null && uri.getUserInfo() == null) {
                return uri;
            }
        } catch (URISyntaxException _) {
            // Reported below.
        }
        throw new UsageException("the S3 endpoint must look like https://host[:port]");
    }

    private String user(String side) {
        return Text.fromUnicode(setting(side + "-user", variable(side, "USER")).orElse(""));
    }

    private String password(String side) {
        Optional<String> file = options.optional(side + "-password-file");
        if (file.isEmpty()) {
            return Text.fromUnicode(environment.getOrDefault(variable(side, "PASSWORD"), ""));
        }
        try (InputStream in = Files.newInputStream(Path.of(file.get()))) {
            byte[] bytes = in.readNBytes(MAX_PASSWORD_BYTES + 1);
            if (bytes.length > MAX_PASSWORD_BYTES) {
                throw new IOException("it is larger than " + MAX_PASSWORD_BYTES + " bytes");
            }
            return new String(bytes, ISO_8859_1).replaceFirst("\r?\n\\z", "");
        } catch (IOException e) {
            throw new Failure("cannot read the file of --" + side + "-password-file", e);
        }
    }

    private Endpoint.@Nullable Tls tls(String side, boolean wanted) {
        if (!wanted) {
            Stream.of("cacert", "cert", "key", "tls-name")
                    .forEach(name -> options.refuse(side + "-" + name, "needs a rediss:// URL"));
            return null;
        }
        if (options.has(side + "-cert") != options.has(side + "-key")) {
            throw new UsageException("--" + side + "-cert and --" + side + "-key go together");
        }
        try {
            return new Endpoint.Tls(
                    ClientTls.context(path(side + "-cacert"), path(side + "-cert"), path(side + "-key")),
                    options.optional(side + "-tls-name").orElse(""));
        } catch (IOException e) {
            throw new Failure("cannot set up TLS", e);
        }
    }

    private Optional<Path> path(String option) {
        return options.optional(option).map(Path::of);
    }

    private Optional<String> setting(String option, String... variables) {
        return options.optional(option)
                .or(() -> Stream.of(variables)
                        .map(name -> environment.getOrDefault(name, ""))
                        .filter(value -> !value.isEmpty())
                        .findFirst());
    }

    private static String variable(String side, String name) {
        return "REDSHANK_" + side.toUpperCase(Locale.ROOT) + "_" + name;
    }

    private static String unescape(String text) {
        try {
            return URLDecoder.decode(Text.fromUnicode(text).replace("+", "%2B"), ISO_8859_1);
        } catch (IllegalArgumentException _) {
            throw new UsageException("a % in a URL's user or password must be written %25");
        }
    }
}
