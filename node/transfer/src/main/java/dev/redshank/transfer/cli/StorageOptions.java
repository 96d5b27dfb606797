package dev.redshank.transfer.cli;

import dev.redshank.common.tls.PemFile;
import dev.redshank.common.tls.TlsContexts;
import dev.redshank.common.tls.TlsException;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.storage.DiskFolder;
import dev.redshank.transfer.storage.Folder;
import dev.redshank.transfer.storage.S3Folder;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Turns a path or an s3:// URL, and the options for S3, into a folder. */
final class StorageOptions {
    private static final Pattern BUCKET = Pattern.compile("s3://([\\w.-]+)(?:/+(.*?))?/*");

    @Option(names = "--s3-endpoint")
    @Nullable
    String s3Endpoint;

    @Option(names = "--s3-region")
    @Nullable
    String s3Region;

    @Option(names = "--s3-cacert")
    @Nullable
    String s3CaFile;

    Folder folder(String option, String location, Duration timeout, Progress progress) {
        Matcher bucket = BUCKET.matcher(location);
        if (bucket.matches()) {
            return new S3Folder(
                    bucket.group(1),
                    Objects.requireNonNullElse(bucket.group(2), ""),
                    setting(s3Endpoint, "AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
                            .map(StorageOptions::endpoint),
                    setting(s3Region, "AWS_REGION", "AWS_DEFAULT_REGION"),
                    trust(),
                    timeout,
                    progress);
        }
        if (location.contains("://") || (location.matches("[^/]*:\\d+") && !Files.exists(Path.of(location)))) {
            throw new UsageException(
                    option + " must be a path or s3://bucket/prefix here; a server is redis://host:port");
        }
        return new DiskFolder(Path.of(location));
    }

    private TrustManager @Nullable [] trust() {
        Optional<String> file = setting(s3CaFile, "AWS_CA_BUNDLE");
        try {
            return file.isEmpty()
                    ? null
                    : TlsContexts.trusting(PemFile.read(Path.of(file.get())).requireCertificates());
        } catch (TlsException e) {
            throw new TransferException("cannot set up TLS: " + e.reason());
        }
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

    /** The option's value, or else that of the first of these environment variables that is set. */
    private static Optional<String> setting(@Nullable String value, String... variables) {
        return Optional.ofNullable(value)
                .or(() -> Stream.of(variables)
                        .map(name -> System.getenv().getOrDefault(name, ""))
                        .filter(found -> !found.isEmpty())
                        .findFirst());
    }
}
