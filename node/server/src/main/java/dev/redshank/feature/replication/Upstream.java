package dev.redshank.feature.replication;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.resp.Resp;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A replica's relation to its primary: it connects, syncs, acknowledges, and starts over when the link breaks. */
public final class Upstream {
    private static final long FIRST_RETRY_MS = 100;
    private static final long MAX_RETRY_MS = 1000;
    private static final long MAX_RESYNC_DELAY_MS = 60_000;
    private static final long ACK_PERIOD_MS = 1000;
    private static final long NEVER = -1;

    private record Following(Link link, ReplicationHost.Session session) {}

    private final Replication replication;
    private final Dataset dataset;
    private final ReplicationHost host;
    private final Endpoint primary;
    private @Nullable SyncAttempt attempt;
    private @Nullable Following following;
    private boolean requestsFailover;
    private long nextAttemptMs;
    private long retryMs = FIRST_RETRY_MS;

    /** Each attempt that fails after the primary began a snapshot doubles this, because snapshots are costly. */
    private long snapshotRetryMs = FIRST_RETRY_MS;

    private long lastHeardMs;
    private long streamHeardMs = NEVER;
    private long resyncDelayMs = MAX_RETRY_MS;
    private long lastAckMs;
    private long downSinceMs = NEVER;
    private String lastFailure = "";

    Upstream(
            Replication replication,
            Dataset dataset,
            ReplicationHost host,
            Endpoint primary,
            boolean requestsFailover) {
        this.replication = replication;
        this.dataset = dataset;
        this.host = host;
        this.primary = primary;
        this.requestsFailover = requestsFailover;
    }

    public Endpoint primary() {
        return primary;
    }

    public boolean isLinkUp() {
        return following != null;
    }

    /** How long the stream has been silent, however late its end was noticed, or nothing if the link has never been up. */
    public OptionalLong silenceMs() {
        return streamHeardMs == NEVER ? OptionalLong.empty() : OptionalLong.of(now() - streamHeardMs);
    }

    /** Whether it has a link, or is making one. */
    public boolean isActive() {
        return following != null || attempt != null;
    }

    /** The name that ROLE gives. */
    public String state() {
        if (attempt != null) {
            return attempt.isTransferring() ? "sync" : "connecting";
        }
        return following == null ? "connect" : "connected";
    }

    public void heardFromPrimary(int bytes) {
        lastHeardMs = now();
        streamHeardMs = isLinkUp() ? now() : streamHeardMs;
        replication.countReceived(bytes);
    }

    public void acknowledge() {
        if (following != null) {
            lastAckMs = now();
            String offset = Long.toString(replication.history().offset());
            long fsynced = host.fsyncedOffset();
            following
                    .link()
                    .send(
                            fsynced < 0
                                    ? Resp.command("REPLCONF", "ACK", offset)
                                    : Resp.command("REPLCONF", "ACK", offset, "FACK", Long.toString(fsynced)));
        }
    }

    /** Ends the link or the attempt. A new attempt follows. */
    public void disconnect(String reason) {
        boolean wasUp = isLinkUp();
        boolean wastedSnapshot = attempt != null && attempt.causedSnapshot();
        close();
        if (wasUp || !reason.equals(lastFailure)) {
            dataset.log()
                    .warning((wasUp ? "Lost the primary " : "Cannot sync with the primary ") + primary + ": " + reason);
        }
        lastFailure = reason;
        downSinceMs = wasUp ? now() : downSinceMs;
        retryMs = wasUp ? FIRST_RETRY_MS : Math.min(MAX_RETRY_MS, retryMs * 2);
        snapshotRetryMs = wasUp
                ? FIRST_RETRY_MS
                : wastedSnapshot ? Math.min(MAX_RESYNC_DELAY_MS, snapshotRetryMs * 2) : snapshotRetryMs;
        nextAttemptMs = wasUp ? now() : now() + Math.max(retryMs, wastedSnapshot ? snapshotRetryMs : 0);
        settleFailover(false);
    }

    /** Only a full sync repairs the data. The command may come again, so each such sync waits longer than the last. */
    void resyncAfter(String reason) {
        disconnect(reason);
        nextAttemptMs = now() + resyncDelayMs;
        resyncDelayMs = Math.min(MAX_RESYNC_DELAY_MS, 2 * resyncDelayMs);
    }

    /** An administrator has changed something that may let a sync succeed. */
    void retrySoon() {
        snapshotRetryMs = FIRST_RETRY_MS;
        nextAttemptMs = Math.min(nextAttemptMs, now() + retryMs);
    }

    void close() {
        if (attempt != null) {
            attempt.abandon();
            attempt = null;
        }
        if (following != null) {
            Following ended = following;
            following = null;
            ended.session().close();
        }
    }

    void tick(long timeoutMs, boolean mayConnect) {
        if (attempt == null && following == null) {
            if (mayConnect && now() >= nextAttemptMs) {
                lastHeardMs = now();
                attempt = replication.newAttempt(this, this::psync);
            }
        } else if (now() - lastHeardMs > timeoutMs) {
            disconnect("it has been silent for longer than repl-timeout");
        } else if (now() - lastAckMs >= ACK_PERIOD_MS) {
            acknowledge();
        }
    }

    void continued(Handshake.Continue reply) {
        replication.continued(reply);
        dataset.log().notice("Continuing from offset " + replication.history().offset() + " of the primary " + primary);
        settleFailover(true);
    }

    void fullSyncBegins() {
        dataset.log().notice("Receiving a snapshot from the primary " + primary);
        settleFailover(true);
    }

    void follow(Link link, Slice alreadyRead) {
        attempt = null;
        replication.streamBegins();
        lastFailure = "";
        lastHeardMs = now();
        streamHeardMs = now();
        following = new Following(
                link, host.follow(link, alreadyRead, replication.history().streamDatabase()));
        acknowledge();
    }

    void describe(BiConsumer<String, Object> field) {
        field.accept("master_host", primary.host());
        field.accept("master_port", primary.port());
        field.accept("master_link_status", isLinkUp() ? "up" : "down");
        field.accept("master_last_io_seconds_ago", isLinkUp() ? (now() - lastHeardMs) / 1000 : -1);
        field.accept("master_sync_in_progress", attempt != null && attempt.isTransferring());
        field.accept(
                "slave_read_repl_offset",
                replication.history().offset()
                        + (following == null ? 0 : following.session().unappliedBytes()));
        field.accept("slave_repl_offset", replication.history().offset());
        if (!isLinkUp()) {
            field.accept("master_link_down_since_seconds", downSinceMs == NEVER ? -1 : (now() - downSinceMs) / 1000);
        }
    }

    private byte[] psync() {
        History history = replication.history();
        String id = history.isRecording() ? history.id() : "?";
        String offset = Long.toString(history.isRecording() ? history.offset() + 1 : -1);
        return requestsFailover ? Resp.command("PSYNC", id, offset, "FAILOVER") : Resp.command("PSYNC", id, offset);
    }

    private void settleFailover(boolean accepted) {
        if (requestsFailover) {
            requestsFailover = false;
            host.failoverSettled(accepted);
        }
    }

    private long now() {
        return dataset.clock().elapsedMs();
    }
}
