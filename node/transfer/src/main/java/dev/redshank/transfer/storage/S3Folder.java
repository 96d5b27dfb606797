package dev.redshank.transfer.storage;

import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;

/** A prefix in a bucket. Credentials come from the SDK's usual places. */
public final class S3Folder implements Folder {
    private final S3Client client;
    private final S3Requests requests;
    private final String bucket;
    private final String path;

    /** Without an endpoint, the client uses Amazon's S3. Without trust managers, it trusts the JDK's list of CAs. */
    public S3Folder(
            String bucket,
            String path,
            Optional<URI> endpoint,
            Optional<String> region,
            TrustManager @Nullable [] trust,
            Duration timeout,
            Progress progress) {
        this.requests = new S3Requests(timeout, progress);
        this.bucket = bucket;
        this.path = path;
        S3ClientBuilder builder = S3Client.builder()
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .socketTimeout(Duration.ofSeconds(60))
                        .tlsTrustManagersProvider(trust == null ? null : () -> trust))
                // Many other servers refuse the newer checksums, so uploads carry Content-MD5.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(configuration -> configuration.chunkedEncodingEnabled(false));
        endpoint.ifPresent(
                uri -> builder.endpointOverride(uri).forcePathStyle(true).region(Region.US_EAST_1));
        region.map(Region::of).ifPresent(builder::region);
        try {
            client = builder.build();
        } catch (SdkException e) {
            throw new TransferException("cannot use S3", S3Requests.describe(e));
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
            requests
                    .repeat(() -> client.listObjectsV2(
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
        return new S3Download(
                client,
                requests,
                GetObjectRequest.builder().bucket(bucket).key(key(name)).build());
    }

    @Override
    public Upload write(String name, long expectedBytes) {
        return new S3Upload(client, requests, bucket, key(name), expectedBytes);
    }

    @Override
    public void delete(String name) throws IOException {
        requests.repeat(
                () -> client.deleteObject(request -> request.bucket(bucket).key(key(name))));
    }

    @Override
    public String locate(String name) {
        return "s3://" + bucket + "/" + key(name);
    }

    /** Adds the files directly under the prefix, and returns the folders there. */
    private List<String> listLevel(String prefix, String root, List<Entry> entries) throws IOException {
        List<String> folders = new ArrayList<>();
        for (ListObjectsV2Response page : requests.repeat(() ->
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
