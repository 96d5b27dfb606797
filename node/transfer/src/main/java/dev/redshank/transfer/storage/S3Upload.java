package dev.redshank.transfer.storage;

import dev.redshank.transfer.report.MessageText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/** Uploads a small file in one request, and a larger one in parts, of which it holds one in memory. */
final class S3Upload implements Folder.Upload {
    private static final int MIN_PART_BYTES = 8 << 20;
    private static final int MAX_PART_BYTES = 1 << 30;
    private static final int MAX_PARTS = 10_000;

    /** Some servers need parts of one size, so that is chosen first. It lets a file be this many times as large as expected. */
    private static final int SIZE_MARGIN = 4;

    private final S3Client client;
    private final String bucket;
    private final String key;
    private final List<CompletedPart> parts = new ArrayList<>();
    private final S3Requests requests;
    private final byte[] part;
    private int length;
    private @Nullable String uploadId;

    S3Upload(S3Client client, S3Requests requests, String bucket, String key, long expectedBytes) {
        this.requests = requests;
        this.part = new byte[Math.clamp(expectedBytes / MAX_PARTS * SIZE_MARGIN, MIN_PART_BYTES, MAX_PART_BYTES)];
        this.client = client;
        this.bucket = bucket;
        this.key = key;
    }

    @Override
    public void write(byte[] bytes) throws IOException {
        for (int done = 0; done < bytes.length; ) {
            if (length == part.length) {
                sendPart();
            }
            int count = Math.min(bytes.length - done, part.length - length);
            System.arraycopy(bytes, done, part, length, count);
            length += count;
            done += count;
        }
    }

    @Override
    public void commit() throws IOException {
        if (uploadId == null) {
            requests.repeat(() ->
                    client.putObject(request -> request.bucket(bucket).key(key).contentMD5(md5()), body()));
            return;
        }
        sendPart();
        requests.repeat(() -> client.completeMultipartUpload(request ->
                request.bucket(bucket).key(key).uploadId(uploadId).multipartUpload(upload -> upload.parts(parts))));
        uploadId = null;
    }

    @Override
    public void close() {
        try {
            if (uploadId != null) {
                client.abortMultipartUpload(
                        request -> request.bucket(bucket).key(key).uploadId(uploadId));
            }
        } catch (SdkException | UncheckedIOException _) {
            // This error is dropped in favour of the one that led here. The uploaded parts never become an object.
        }
    }

    private void sendPart() throws IOException {
        int number = parts.size() + 1;
        if (number > MAX_PARTS) {
            throw new IOException(
                    "the file needs more than " + MAX_PARTS + " parts of " + MessageText.size(part.length));
        }
        if (uploadId == null) {
            uploadId = requests.repeat(() -> client.createMultipartUpload(
                            request -> request.bucket(bucket).key(key)))
                    .uploadId();
        }
        String tag = requests.repeat(() -> client.uploadPart(
                        request -> request.bucket(bucket)
                                .key(key)
                                .uploadId(uploadId)
                                .partNumber(number)
                                .contentMD5(md5()),
                        body()))
                .eTag();
        parts.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
        length = 0;
    }

    private RequestBody body() {
        return RequestBody.fromContentProvider(
                () -> new ByteArrayInputStream(part, 0, length), length, "application/octet-stream");
    }

    /** A bucket with Object Lock takes no upload without a checksum. */
    private String md5() {
        try {
            MessageDigest digest = MessageDigest.getInstance("MD5");
            digest.update(part, 0, length);
            return Base64.getEncoder().encodeToString(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has MD5", e);
        }
    }
}
