package dev.redshank.transfer.storage;

import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;

/** A prefix in a bucket. Credentials come from the SDK's usual places. */
public final class S3Folder implements Folder {
    private final S3Client client;
    private final String bucket;
    private final String path;

    /** Without an endpoint, the client uses Amazon's S3. */
    public S3Folder(String bucket, String path, Optional<URI> endpoint, Optional<String> region) {
        this.bucket = bucket;
        this.path = path;
        S3ClientBuilder builder = S3Client.builder()
                .httpClientBuilder(UrlConnectionHttpClient.builder().socketTimeout(Duration.ofSeconds(60)))
                // Many other servers refuse the newer checksums, and the manifest has its own.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(configuration -> configuration.chunkedEncodingEnabled(false));
        endpoint.ifPresent(
                uri -> builder.endpointOverride(uri).forcePathStyle(true).region(Region.US_EAST_1));
        region.map(Region::of).ifPresent(builder::region);
        try {
            client = call(builder::build);
        } catch (IOException e) {
            throw new TransferException("cannot use S3", e);
        }
    }

    @Override
    public List<Entry> list() throws IOException {
        List<Entry> entries = new ArrayList<>();
        String prefix = path.isEmpty() ? "" : path + "/";
        for (String folder : listLevel(prefix, prefix, entries)) {
            listLevel(folder, prefix, entries);
        }
        if (entries.isEmpty() && !path.isEmpty()) {
            call(() -> client.listObjectsV2(
                            request -> request.bucket(bucket).prefix(path).maxKeys(1)))
                    .contents()
                    .stream()
                    .filter(object -> object.key().equals(path))
                    .forEach(object -> entries.add(new Entry("", object.size(), object.lastModified())));
        }
        return entries;
    }

    @Override
    public InputStream read(String name) throws IOException {
        return call(() -> client.getObject(request -> request.bucket(bucket).key(key(name))));
    }

    @Override
    public Upload write(String name) {
        return new S3Upload(client, bucket, key(name));
    }

    @Override
    public void delete(String name) throws IOException {
        call(() -> client.deleteObject(request -> request.bucket(bucket).key(key(name))));
    }

    @Override
    public String locate(String name) {
        return "s3://" + bucket + "/" + key(name);
    }

    static <T> T call(Supplier<T> request) throws IOException {
        try {
            return request.get();
        } catch (AwsServiceException e) {
            AwsErrorDetails details = e.awsErrorDetails();
            throw new IOException(
                    "S3 answered " + e.statusCode()
                            + (details == null ? "" : " " + details.errorCode() + ": " + details.errorMessage()),
                    e);
        } catch (SdkException e) {
            String cause = TransferException.describe(e);
            throw new IOException(
                    cause.startsWith("Unable to load credentials")
                            ? "there are no S3 credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
                            : cause.startsWith("Unable to load region")
                                    ? "there is no S3 region; give --s3-region"
                                    : cause,
                    e);
        } catch (UncheckedIOException e) {
            throw new IOException(TransferException.describe(e), e);
        }
    }

    /** Adds the files directly under the prefix, and returns the folders there. */
    private List<String> listLevel(String prefix, String root, List<Entry> entries) throws IOException {
        List<String> folders = new ArrayList<>();
        for (ListObjectsV2Response page : call(() ->
                client
                        .listObjectsV2Paginator(
                                request -> request.bucket(bucket).prefix(prefix).delimiter("/"))
                        .stream()
                        .toList())) {
            page.commonPrefixes().forEach(folder -> folders.add(folder.prefix()));
            page.contents().stream()
                    .filter(object -> !object.key().endsWith("/"))
                    .forEach(object -> entries.add(
                            new Entry(object.key().substring(root.length()), object.size(), object.lastModified())));
        }
        return folders;
    }

    private String key(String name) {
        return path.isEmpty() || name.isEmpty() ? path + name : path + "/" + name;
    }
}
