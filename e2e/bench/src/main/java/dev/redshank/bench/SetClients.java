package dev.redshank.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Connections that each send a batch of SETs and wait for its replies. Unlike {@code redis-benchmark}, they can add WAIT. */
final class SetClients {
    private static final int BATCHES = 10_000;

    /** A batch is due on each connection once in a period, and a late connection catches up. Zero is no limit. */
    record Shape(int connections, int pipeline, Duration period) {}

    /** Clients that are writing. */
    final class Running implements AutoCloseable {
        private final long startNanos = System.nanoTime();
        private final List<CompletableFuture<Long>> connections;
        private volatile boolean stopping;

        private Running() {
            connections = IntStream.range(0, shape.connections)
                    .mapToObj(number -> CompletableFuture.supplyAsync(
                            () -> write(number), Thread.ofPlatform().daemon()::start))
                    .toList();
        }

        /** Waits for the last replies, and returns the writes per second that were answered. */
        double finish() {
            close();
            long writes =
                    connections.stream().mapToLong(CompletableFuture::join).sum();
            return writes * 1e9 / (System.nanoTime() - startNanos);
        }

        @Override
        public void close() {
            stopping = true;
            try {
                connections.forEach(CompletableFuture::join);
            } catch (CompletionException e) {
                throw new BenchException(server.contender.name() + ": " + e.getCause());
            }
        }

        private long write(int number) {
            long periodNanos = shape.period.toNanos();
            long dueNanos = startNanos + periodNanos * number / shape.connections;
            try (Socket socket = server.openSocket()) {
                long writes = 0;
                for (; !stopping; writes += shape.pipeline, dueNanos += periodNanos) {
                    LockSupport.parkNanos(dueNanos - System.nanoTime());
                    socket.getOutputStream()
                            .write(batches.get(ThreadLocalRandom.current().nextInt(BATCHES)));
                    byte[] answer = socket.getInputStream().readNBytes(replies.length);
                    if (!isExpected(answer)) {
                        throw new BenchException("a batch was answered with " + new String(answer, US_ASCII));
                    }
                }
                return writes;
            } catch (IOException e) {
                throw new BenchException("cannot write: " + e.getMessage());
            }
        }
    }

    private final Server server;
    private final Shape shape;
    private final List<byte[]> batches;
    private final byte[] replies;
    private final byte[] repliesWithBothReplicas;

    /** If they wait, each batch ends with {@code WAIT 1 0}. */
    SetClients(Server server, KeyRange keys, Shape shape, boolean waits) {
        this.server = server;
        this.shape = shape;
        batches = Stream.generate(() -> batch(keys, shape.pipeline, waits))
                .limit(BATCHES)
                .toList();
        String oks = "+OK\r\n".repeat(shape.pipeline);
        replies = (oks + (waits ? ":1\r\n" : "")).getBytes(US_ASCII);
        repliesWithBothReplicas = (oks + (waits ? ":2\r\n" : "")).getBytes(US_ASCII);
    }

    Running start() {
        return new Running();
    }

    private boolean isExpected(byte[] answer) {
        return Arrays.equals(answer, replies) || Arrays.equals(answer, repliesWithBothReplicas);
    }

    private static byte[] batch(KeyRange keys, int pipeline, boolean waits) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < pipeline; i++) {
            String key = keys.key(ThreadLocalRandom.current().nextInt(keys.count()));
            text.append(Resp.request(List.of("SET", key, Load.VALUE)));
        }
        return text.append(waits ? "WAIT 1 0\r\n" : "").toString().getBytes(US_ASCII);
    }
}
