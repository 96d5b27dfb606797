package dev.redshank.e2e.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;

/** Fills a server quickly: SETRANGE makes a value of any size from a small request. */
final class Filler {
    static final long MEGABYTE = 1024 * 1024;

    private final Wire wire;
    private long keys;

    Filler(Server server) {
        this.wire = server.connect();
    }

    /** Adds new keys, numbered on from the last, with values of this size. */
    void add(long totalBytes, int valueBytes) {
        long first = keys;
        keys += totalBytes / valueBytes;
        List<Reply> replies = wire.pipeline(
                LongStream.range(first, keys).mapToObj(i -> List.of("SETRANGE", "key" + i, valueBytes - 1, "x")));
        assertThat(replies.stream().filter(Reply::isError).findFirst()).isEmpty();
    }

    long keys() {
        return keys;
    }

    /** A field of {@code /proc/PID/status}. */
    static long statusBytes(Server server, String field) throws IOException {
        String line = Files.readAllLines(Path.of("/proc/" + server.pid() + "/status")).stream()
                .filter(each -> each.startsWith(field + ":"))
                .findFirst()
                .orElseThrow();
        return 1024 * Long.parseLong(line.replaceAll("\\D", ""));
    }
}
