package dev.redshank.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/**
 * Sends GETs at a fixed rate whatever the server does, and times each from when it was due. A stall therefore counts
 * against every request that it delays. Requests go to the connections in turn.
 */
final class PacedReader implements Closeable {
    private static final int CONNECTIONS = 50;
    private static final int REPLY_BYTES = ("$32\r\n" + Load.VALUE + "\r\n").length();
    private static final long PATIENCE_NANOS = 60_000_000_000L;

    private final KeyRange keys;
    private final Selector selector = Selector.open();
    private final SocketChannel[] channels = new SocketChannel[CONNECTIONS];
    private final long[] receivedBytes = new long[CONNECTIONS];
    private final ByteBuffer request;
    private final ByteBuffer replies = ByteBuffer.allocateDirect(64 * 1024);
    private long[] latencies = {};
    private long startNanos;
    private double periodNanos;
    private int answered;

    PacedReader(Server server, KeyRange keys) throws IOException {
        this.keys = keys;
        String text = Resp.request(List.of("GET", keys.key(0)));
        request = ByteBuffer.allocateDirect(text.length()).put(text.getBytes(US_ASCII));
        for (int i = 0; i < CONNECTIONS; i++) {
            channels[i] = SocketChannel.open(server.address());
            channels[i].setOption(StandardSocketOptions.TCP_NODELAY, true);
            channels[i].configureBlocking(false).register(selector, SelectionKey.OP_READ, i);
        }
    }

    /** Returns each request's nanoseconds. */
    long[] read(double perSecond, double seconds) throws IOException {
        latencies = new long[(int) (perSecond * seconds)];
        periodNanos = 1e9 / perSecond;
        answered = 0;
        Arrays.fill(receivedBytes, 0);
        Consumer<SelectionKey> receive = this::receive;
        // Now, so that no collection of our own falls inside the measurement.
        System.gc();
        startNanos = System.nanoTime();
        for (int sent = 0; answered < latencies.length; selector.selectNow(receive)) {
            long now = System.nanoTime();
            if (sent < latencies.length && now >= dueNanos(sent)) {
                send(channels[sent++ % CONNECTIONS]);
            } else if (now - dueNanos(sent) > PATIENCE_NANOS) {
                throw new BenchException("the server did not answer every GET with its value");
            }
        }
        return latencies;
    }

    private long dueNanos(long number) {
        return startNanos + (long) (number * periodNanos);
    }

    private void send(SocketChannel channel) throws IOException {
        int number = ThreadLocalRandom.current().nextInt(keys.count());
        KeyRange.putNumber(request.clear(), request.capacity() - "\r\n".length(), number);
        while (request.hasRemaining()) {
            channel.write(request);
        }
    }

    private void receive(SelectionKey key) {
        int connection = (Integer) key.attachment();
        long reply = receivedBytes[connection] / REPLY_BYTES;
        try {
            receivedBytes[connection] += channels[connection].read(replies.clear());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        long now = System.nanoTime();
        for (; reply < receivedBytes[connection] / REPLY_BYTES; reply++) {
            latencies[answered++] = now - dueNanos(reply * CONNECTIONS + connection);
        }
    }

    @Override
    public void close() throws IOException {
        for (SocketChannel channel : channels) {
            channel.close();
        }
        selector.close();
    }
}
