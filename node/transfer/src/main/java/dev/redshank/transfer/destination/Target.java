package dev.redshank.transfer.destination;

import dev.redshank.rdb.RdbVersion;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.net.RespConnection;
import dev.redshank.transfer.net.RespValue;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.SlotLayout;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Problem;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.RetryDeadline;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.report.WorkerPool;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The server or cluster that is being filled. */
public final class Target {
    /** A larger value is sent as several commands, so that no single one blocks the target for long. */
    private static final long MAX_RESTORE_BYTES = 8L * 1024 * 1024;

    private static final String SCAN_STEP = "1000";

    /** What to do about keys that are there already. */
    public enum Existing {
        REFUSE,
        FLUSH,
        REPLACE
    }

    private final Deployment servers;
    private final Existing existing;
    private final Duration timeout;
    private final Progress progress;
    private final MergedLibraries libraries;
    private final Map<ServerAddress, Long> evictions = new HashMap<>();
    private long maxRestoreBytes = MAX_RESTORE_BYTES;
    private boolean valkey;

    public Target(Deployment servers, Existing existing, Duration timeout, Progress progress) {
        this.servers = servers;
        this.existing = existing;
        this.timeout = timeout;
        this.progress = progress;
        this.libraries = new MergedLibraries(progress);
    }

    /** Waits until every slot is served, and checks that the target may be written. It changes nothing. */
    public void check() {
        retryOnEachPrimary(link -> {
            if (!link.info("replication").isPrimary()) {
                String cause = link.address() + " is a replica";
                if (isCluster()) {
                    throw new IOException(cause);
                }
                throw new TransferException("the target " + cause);
            }
            if (existing == Existing.REFUSE && !link.info("keyspace").fields().isEmpty()) {
                throw new TransferException(
                        "the target is not empty: " + link.address() + " has keys. --flush deletes them all first");
            }
            valkey = !link.info("server").text("valkey_version").isEmpty();
            learnLimit(link, "proto-max-bulk-len");
            learnLimit(link, "client-query-buffer-limit");
            evictions.put(link.address(), link.info("stats").number("evicted_keys"));
        });
    }

    /**
     * Refuses a source that has the target's replication id, since filling the target would then destroy the source.
     */
    public void checkDiffersFrom(Collection<String> sourceHistories) {
        retryOnEachPrimary(link -> {
            if (sourceHistories.contains(link.info("replication").position().id())) {
                throw new TransferException("the source and the target are the same: " + link.address());
            }
        });
    }

    /** Empties the target if that is wanted. Call it after the checks, and again to start over. */
    public void prepare(boolean again) {
        if (existing == Existing.FLUSH || (again && existing == Existing.REFUSE)) {
            retryOnEachPrimary(link -> link.call("FLUSHALL"));
        }
    }

    void awaitPrimaries() {
        retryOnEachPrimary(link -> link.call("PING"));
    }

    public void removeAll() throws IOException {
        onEachPrimary(link -> link.call("FLUSHALL"));
    }

    /** Deletes the keys of these slots from database 0. */
    public void remove(BitSet slots, Pipeline pipeline) throws IOException {
        Decoder decoder = Decoder.ofThisThread();
        pipeline.select(0);
        onEachPrimary(link -> {
            // Without this, SCAN would miss the expired keys that the import is holding.
            link.callAllowingError(Pipeline.HOLD_EXPIRY);
            String cursor = "0";
            do {
                progress.checkCancelled();
                List<RespValue> page =
                        link.call("SCAN", cursor, "COUNT", SCAN_STEP).items();
                cursor = page.getFirst().text();
                page.getLast().texts().stream()
                        .filter(key -> slots.get(decoder.slot(key)))
                        .forEach(key -> pipeline.send(key, List.of("UNLINK", key)));
            } while (!cursor.equals("0"));
        });
        pipeline.flush();
    }

    /** Reports evictions as a problem, because a target with an eviction policy drops keys without any error. */
    public void reportEvictions() throws IOException {
        onEachPrimary(link -> {
            long now = link.info("stats").number("evicted_keys");
            long before = Objects.requireNonNullElse(evictions.put(link.address(), now), now);
            if (now > before) {
                progress.problem(Problem.EVICTED, MessageText.count(now - before, "key") + " on " + link.address());
            }
        });
    }

    /** With {@code holdsExpiry}, keys stay until the source deletes them, for as long as the pipeline is open. */
    public Pipeline pipeline(boolean holdsExpiry) {
        return new Pipeline(new SlotRouter(servers, holdsExpiry, progress), retryDeadline(), progress);
    }

    public Loader loader(String source, BitSet slots, Pipeline pipeline) {
        return new Loader(this, source, slots, pipeline, progress);
    }

    public MergedLibraries libraries() {
        return libraries;
    }

    public boolean isCluster() {
        return servers.isCluster();
    }

    public RetryDeadline retryDeadline() {
        return new RetryDeadline(timeout, progress);
    }

    @Override
    public String toString() {
        return servers.endpoint().toString();
    }

    boolean replaces() {
        return existing == Existing.REPLACE;
    }

    long maxRestoreBytes() {
        return maxRestoreBytes;
    }

    RdbVersion versionForFieldExpiry() {
        return valkey ? RdbVersion.VALKEY_80 : RdbVersion.REDIS_12;
    }

    /**
     * Lowers the RESTORE limit to fit a directive. A refused CONFIG GET is ignored, since the defaults are far above
     * our limit.
     */
    private void learnLimit(RespConnection link, String directive) throws IOException {
        List<String> setting =
                link.callAllowingError(List.of("CONFIG", "GET", directive)).texts();
        if (setting.size() == 2 && setting.getLast().matches("\\d{1,18}")) {
            maxRestoreBytes = Math.min(maxRestoreBytes, Long.parseLong(setting.getLast()) / 2);
        }
    }

    private void retryOnEachPrimary(WorkerPool.Task<RespConnection> task) {
        retryDeadline().retry(() -> onEachPrimary(task));
    }

    private SlotLayout onEachPrimary(WorkerPool.Task<RespConnection> task) throws IOException {
        SlotLayout layout = servers.layout().requireAllSlots();
        for (LayoutEntry primary : layout.primaries()) {
            try (RespConnection link = servers.endpoint().open(primary.address())) {
                task.run(link);
            }
        }
        return layout;
    }
}
