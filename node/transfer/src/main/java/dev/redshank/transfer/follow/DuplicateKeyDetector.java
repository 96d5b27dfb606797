package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.RespConnection;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Problem;
import dev.redshank.transfer.report.Progress;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Finds keys that one of several client-sharded servers writes while another has them too. It asks the others, because
 * remembering every key's source would take memory for the whole data set.
 */
final class DuplicateKeyDetector implements AutoCloseable {
    /** While another source cannot be reached, following pauses once this many keys are unchecked. */
    private static final int MAX_UNCHECKED_KEYS = 10_000;

    private final List<Follower> others;
    private final Progress progress;
    private final Map<Follower, QueryConnections> queries = new HashMap<>();
    private final Set<String> unchecked = new LinkedHashSet<>();
    private long nextTryNanos = System.nanoTime();

    DuplicateKeyDetector(List<Follower> others, Progress progress) {
        this.others = others;
        this.progress = progress;
    }

    void written(List<String> keys) {
        if (!others.isEmpty()) {
            unchecked.addAll(keys);
        }
    }

    boolean isFull() {
        return unchecked.size() >= MAX_UNCHECKED_KEYS;
    }

    /** Returns whether every key has been checked. */
    boolean check() {
        if (!unchecked.isEmpty() && System.nanoTime() - nextTryNanos >= 0) {
            try {
                for (Follower other : others) {
                    queries.computeIfAbsent(
                                    other,
                                    _ -> new QueryConnections(other.source().endpoint()))
                            .ask(other.node(), this::reportKeysOf);
                }
                unchecked.clear();
            } catch (IOException _) {
                nextTryNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
            }
        }
        return unchecked.isEmpty();
    }

    @Override
    public void close() {
        queries.values().forEach(QueryConnections::close);
    }

    private boolean reportKeysOf(RespConnection link) throws IOException {
        String[] all = Stream.concat(Stream.of("EXISTS"), unchecked.stream()).toArray(String[]::new);
        boolean any = !link.call(all).text().equals("0");
        for (String key : any ? unchecked : Set.<String>of()) {
            if (!link.call("EXISTS", key).text().equals("0")) {
                progress.problem(Problem.DUPLICATE_KEY, MessageText.quote(key));
            }
        }
        return any;
    }
}
