package dev.redshank.e2e.cluster;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Records operations in the format that {@code e2e/linearizability/history.go} describes. Any thread may call it. */
final class History implements AutoCloseable {
    /** The clock is monotonic, and starts at the time of day so that operations can be found in the nodes' logs. */
    private final long clockOffsetMicros = System.currentTimeMillis() * 1000 - System.nanoTime() / 1000;

    private final BufferedWriter file;
    private int reads;
    private int writes;
    private int indeterminateWrites;

    History(Path path) throws IOException {
        file = Files.newBufferedWriter(path);
    }

    long nowMicros() {
        return clockOffsetMicros + System.nanoTime() / 1000;
    }

    synchronized void addRead(long callMicros, long returnMicros, int port, String key, String value) {
        reads++;
        add(callMicros, returnMicros, port, key, "GET", value);
    }

    synchronized void addWrite(long callMicros, long returnMicros, int port, String key, String value, long length) {
        writes++;
        add(callMicros, returnMicros, port, key, "APPEND", value, length);
    }

    synchronized void addIndeterminateWrite(long callMicros, int port, String key, String value) {
        indeterminateWrites++;
        add(callMicros, "?", port, key, "APPEND", value, "?");
    }

    synchronized String summary() {
        return String.format(
                Locale.ROOT,
                "%,d reads, %,d acknowledged writes, %,d indeterminate writes",
                reads,
                writes,
                indeterminateWrites);
    }

    @Override
    public synchronized void close() throws IOException {
        file.close();
    }

    private void add(Object... fields) {
        try {
            file.write(Stream.of(fields).map(String::valueOf).collect(Collectors.joining("\t", "", "\n")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
