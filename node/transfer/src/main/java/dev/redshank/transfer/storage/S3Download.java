package dev.redshank.transfer.storage;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/** Reads an object, and goes on from where it was when the connection breaks. */
final class S3Download extends InputStream {
    private final S3Client client;
    private final S3Requests requests;
    private final GetObjectRequest request;
    private final GetObjectResponse whole;
    private InputStream body;
    private long position;

    S3Download(S3Client client, S3Requests requests, GetObjectRequest request) throws IOException {
        this.client = client;
        this.requests = requests;
        this.request = request;
        ResponseInputStream<GetObjectResponse> first = requests.repeat(() -> client.getObject(request));
        whole = first.response();
        body = first;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        for (S3Requests.Attempts attempts = requests.new Attempts(); ; resume()) {
            try {
                int count = body.read(target, offset, length);
                if (count < 0 && whole.contentLength() != null && position < whole.contentLength()) {
                    throw new EOFException(
                            "the download ended after " + position + " of " + whole.contentLength() + " bytes");
                }
                position += Math.max(0, count);
                return count;
            } catch (IOException e) {
                attempts.pauseAfter(e);
            } catch (SdkException e) {
                attempts.pauseAfter(S3Requests.describe(e));
            }
        }
    }

    @Override
    public void close() throws IOException {
        body.close();
    }

    /** The tag makes sure that the rest is of the same object. */
    private void resume() throws IOException {
        GetObjectRequest rest = request.toBuilder()
                .range("bytes=" + position + "-")
                .ifMatch(whole.eTag())
                .build();
        ResponseInputStream<GetObjectResponse> next = requests.repeat(() -> client.getObject(rest));
        body = next;
        if (next.response().contentRange() == null) {
            body.skipNBytes(position);
        }
    }
}
