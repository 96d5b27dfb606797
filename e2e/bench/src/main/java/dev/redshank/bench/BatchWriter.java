package dev.redshank.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * Runs one command for each of many keys, a batch at a time. It makes no garbage, so it neither slows a large fill nor
 * adds pauses of its own to a wait that it times. A reply must be a status, a number or a bulk string of one line.
 */
final class BatchWriter {
    private final KeyRange keys;
    private final int batchKeys;
    private final byte[] request;
    private final int keyEnd;
    private final ByteBuffer batch;
    private final byte[] replies = new byte[64 * 1024];

    BatchWriter(KeyRange keys, int batchKeys, String command, List<String> arguments) {
        this.keys = keys;
        this.batchKeys = batchKeys;
        String key = keys.key(0);
        String text = Resp.request(
                Stream.concat(Stream.of(command, key), arguments.stream()).toList());
        keyEnd = text.indexOf(key) + key.length();
        request = text.getBytes(US_ASCII);
        batch = ByteBuffer.allocate(request.length * batchKeys);
    }

    /** Takes the keys whose numbers are chosen. Returns the longest wait for a batch's replies. */
    Duration write(Socket socket, IntPredicate chosen) throws IOException {
        long longestNanos = 0;
        for (int number = 0; number < keys.count(); ) {
            int count = 0;
            for (batch.clear(); count < batchKeys && number < keys.count(); number++) {
                if (chosen.test(number)) {
                    batch.put(request);
                    KeyRange.putNumber(batch, count++ * request.length + keyEnd, number);
                }
            }
            long start = System.nanoTime();
            socket.getOutputStream().write(batch.array(), 0, batch.position());
            skipReplies(socket.getInputStream(), count);
            longestNanos = Math.max(longestNanos, System.nanoTime() - start);
        }
        return Duration.ofNanos(longestNanos);
    }

    private void skipReplies(InputStream input, int count) throws IOException {
        boolean atLineStart = true;
        for (int linesLeft = count; linesLeft > 0; ) {
            int length = input.read(replies);
            if (length < 0) {
                throw new EOFException("the server closed the connection");
            }
            for (int i = 0; i < length; i++) {
                if (atLineStart && replies[i] == '-') {
                    String rest = new String(replies, i, length - i, US_ASCII);
                    throw new BenchException(
                            "the server replied " + rest.lines().findFirst().orElseThrow());
                }
                if (atLineStart && replies[i] == '$') {
                    linesLeft++;
                }
                atLineStart = replies[i] == '\n';
                linesLeft -= atLineStart ? 1 : 0;
            }
        }
    }
}
