package dev.redshank.transfer.storage;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/** Uploads a small file in one request, and a larger one in parts, of which it holds one in memory. */
final class S3Upload implements Folder.Upload {
    private static final int FIRST_PART_BYTES = 8 * 1024 * 1024;

    /** S3 takes 10,000 parts. Doubling their size four times lets a file reach 484 GiB. */
    private static final int PARTS_PER_SIZE = 2000;

    private static final int MAX_PARTS = 10_000;

    private final S3Client client;
    private final String bucket;
    private final String key;
    private final List<CompletedPart> parts = new ArrayList<>();
    private byte[] part = new byte[FIRST_PART_BYTES];
    private int length;
    private @Nullable String uploadId;

    S3Upload(S3Client client, String bucket, String key) {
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
            S3Folder.call(
                    () -> client.putObject(request -> request.bucket(bucket).key(key), body()));
            return;
        }
        sendPart();
        S3Folder.call(() -> client.completeMultipartUpload(request ->
                request.bucket(bucket).key(key).uploadId(uploadId).multipartUpload(upload -> upload.parts(parts))));
        uploadId = null;
    }

    @Override
    public void close() {
        try {
            if (uploadId != null) {
                S3Folder.call(() -> client.abortMultipartUpload(
                        request -> request.bucket(bucket).key(key).uploadId(uploadId)));
            }
        } catch (IOException _) {
            // This error is dropped in favour of the one that led here. The uploaded parts never become an object.
        }
    }

    private void sendPart() throws IOException {
        int number = parts.size() + 1;
        if (number > MAX_PARTS) {
            throw new IOException("a file in S3 can have at most 484 GiB");
        }
        if (uploadId == null) {
            uploadId = S3Folder.call(() -> client.createMultipartUpload(
                            request -> request.bucket(bucket).key(key)))
                    .uploadId();
        }
        String tag = S3Folder.call(() -> client.uploadPart(
                        request -> request.bucket(bucket)
                                .key(key)
                                .uploadId(uploadId)
                                .partNumber(number),
                        body()))
                .eTag();
        parts.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
        length = 0;
        if (number % PARTS_PER_SIZE == 0 && number < MAX_PARTS) {
            part = new byte[part.length * 2];
        }
    }

    private RequestBody body() {
        return RequestBody.fromContentProvider(
                () -> new ByteArrayInputStream(part, 0, length), length, "application/octet-stream");
    }
}
