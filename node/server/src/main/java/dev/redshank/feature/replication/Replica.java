package dev.redshank.feature.replication;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.engine.StreamListener;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A replica as its primary sees it. It gets a snapshot if it needs one, and then the stream at the pace that it reads.
 * What it has yet to read stays in the backlog, and moves to disk when that is more than it may keep in memory.
 */
public final class Replica implements StreamListener {
    /** The names are those of INFO. */
    public enum State {
        WAIT_BGSAVE,
        SEND_BULK,
        ONLINE
    }

    private static final long NOT_STARTED = -1;
    private static final byte[] KEEP_ALIVE = {'\n'};

    private final Replicas owner;
    private final Dataset dataset;
    private final Link link;
    private final ReplicaOptions options;
    private final boolean usesPsync;
    private final Runnable closer;
    private final long attachedMs;
    private State state = State.WAIT_BGSAVE;
    private long nextOffset = NOT_STARTED;
    private boolean streaming;
    private boolean attached = true;
    private boolean acknowledged;
    private long ackedOffset;
    private long fsyncedOffset = -1;
    private long lastProgressMs;
    private @Nullable DiskQueue snapshotOnDisk;
    private @Nullable DiskQueue spill;

    /** Writes go on adding old values to a snapshot while the link is full. What memory has no room for waits here. */
    private @Nullable DiskQueue snapshotSpill;

    private Optional<String> markAfterSpill = Optional.empty();
    private long memoryLimitBytes;
    private Runnable resumeSnapshot = () -> {};

    Replica(Replicas owner, Dataset dataset, Link link, ReplicaOptions options, boolean usesPsync, Runnable closer) {
        this.owner = owner;
        this.dataset = dataset;
        this.link = link;
        this.options = options;
        this.usesPsync = usesPsync;
        this.closer = closer;
        this.attachedMs = dataset.clock().elapsedMs();
        this.lastProgressMs = attachedMs;
    }

    public State state() {
        return state;
    }

    /** Where its clients reach it. */
    public Endpoint address() {
        return new Endpoint(
                options.announcedIp.isEmpty() ? link.remote().host() : options.announcedIp, options.listeningPort);
    }

    public long ackedOffset() {
        return ackedOffset;
    }

    /** Only an acknowledgement counts: a snapshot that has been sent may not have been loaded. */
    public boolean hasAcknowledged(long offset) {
        return acknowledged && ackedOffset >= offset;
    }

    public long fsyncedOffset() {
        return fsyncedOffset;
    }

    public long lagSeconds() {
        return state == State.ONLINE ? silenceMs() / 1000 : 0;
    }

    /** False for a tool that only takes a snapshot. */
    public boolean followsStream() {
        return !options.snapshotOnly;
    }

    public void acknowledge(long offset, long fsynced) {
        ackedOffset = Math.max(ackedOffset, offset);
        fsyncedOffset = Math.max(fsyncedOffset, fsynced);
        acknowledged = true;
        noteAlive();
        streaming |= state == State.ONLINE;
    }

    @Override
    public void received(int bytes) {
        noteAlive();
    }

    /** Any byte shows that the replica is alive, even if it is busy loading. */
    private void noteAlive() {
        if (state == State.ONLINE) {
            lastProgressMs = dataset.clock().elapsedMs();
        }
    }

    @Override
    public void drained() {
        if (state != State.ONLINE) {
            lastProgressMs = dataset.clock().elapsedMs();
        }
        resumeSnapshot.run();
    }

    /** Frees what the replica holds, once its connection has closed. */
    public void detach() {
        if (attached) {
            attached = false;
            Stream.of(
                            Optional.ofNullable(snapshotOnDisk),
                            Optional.ofNullable(snapshotSpill),
                            Optional.ofNullable(spill))
                    .flatMap(Optional::stream)
                    .forEach(DiskQueue::close);
            owner.remove(this);
            resumeSnapshot.run();
        }
    }

    void drop(String why) {
        if (attached) {
            dataset.log().warning("Disconnecting replica " + address() + ": " + why);
            detach();
            closer.run();
        }
    }

    boolean isAttached() {
        return attached;
    }

    public ReplicaOptions options() {
        return options;
    }

    long attachedMs() {
        return attachedMs;
    }

    boolean awaitsSnapshot() {
        return nextOffset == NOT_STARTED;
    }

    /** The oldest offset that the backlog must keep for it. */
    long neededOffset() {
        return awaitsSnapshot() || !followsStream() ? Long.MAX_VALUE : nextOffset;
    }

    void continueFrom(long offset, String id) {
        sendLine(options.followsIdChanges ? "+CONTINUE " + id : "+CONTINUE");
        nextOffset = offset;
        state = State.ONLINE;
        streaming = true;
    }

    /**
     * Begins a full sync. Without an EOF mark the snapshot goes to disk first, since its length must be sent before it.
     */
    void beginSnapshot(History history, Optional<String> eofMark, Runnable resume) {
        resumeSnapshot = resume;
        nextOffset = history.offset();
        lastProgressMs = dataset.clock().elapsedMs();
        if (usesPsync) {
            sendLine("+FULLRESYNC " + history.id() + " " + history.offset());
        }
        if (eofMark.isPresent()) {
            state = State.SEND_BULK;
            sendLine("$EOF:" + eofMark.get());
        } else {
            snapshotOnDisk = newDiskQueue();
        }
    }

    void writeSnapshot(Slice chunk) {
        if (snapshotSpill == null
                && memoryLimitBytes > 0
                && link.unsentBytes() > memoryLimitBytes / owner.all().size() + owner.linkWindowBytes()) {
            snapshotSpill = newDiskQueue();
        }
        DiskQueue queue = snapshotOnDisk == null ? snapshotSpill : snapshotOnDisk;
        if (queue == null) {
            link.send(chunk);
        } else {
            queue.add(chunk);
        }
    }

    boolean isSnapshotBacklogged() {
        return snapshotOnDisk == null
                ? snapshotSpill != null || link.unsentBytes() > owner.linkWindowBytes()
                : snapshotOnDisk.isBacklogged();
    }

    boolean isSnapshotFull() {
        if (snapshotSpill != null) {
            return snapshotSpill.isBacklogged();
        }
        boolean maySpill = snapshotOnDisk == null && memoryLimitBytes > 0;
        return !maySpill && isSnapshotBacklogged();
    }

    void endSnapshot(Optional<String> eofMark) {
        resumeSnapshot = () -> {};
        if (snapshotSpill != null) {
            markAfterSpill = eofMark;
        } else if (snapshotOnDisk == null) {
            // The replica finds the mark only at the end of a read, so the stream waits for its first ACK.
            link.send(eofMark.orElseThrow().getBytes(ISO_8859_1));
            goOnline();
        } else {
            state = State.SEND_BULK;
            lastProgressMs = dataset.clock().elapsedMs();
            sendLine("$" + snapshotOnDisk.fileBytes());
        }
    }

    /** Sends what the link has room for. */
    void pump(History history, long sendableOffset, long newMemoryLimitBytes, long spillLimitBytes) {
        memoryLimitBytes = newMemoryLimitBytes;
        if (snapshotSpill != null && sendFrom(snapshotSpill)) {
            snapshotSpill = null;
            resumeSnapshot.run();
            if (markAfterSpill.isPresent()) {
                endSnapshot(markAfterSpill);
            }
        }
        if (snapshotOnDisk != null && state == State.SEND_BULK && sendFrom(snapshotOnDisk)) {
            snapshotOnDisk = null;
            streaming = followsStream();
            goOnline();
        }
        if (streaming && spill != null && sendFrom(spill)) {
            spill = null;
        }
        if (streaming && spill == null && attached) {
            sendBacklog(history, sendableOffset);
        }
        if (attached && memoryLimitBytes > 0 && history.offset() - neededOffset() > memoryLimitBytes) {
            spillBacklog(history, spillLimitBytes);
        }
    }

    void tickEachSecond(long timeoutMs) {
        if (state == State.WAIT_BGSAVE) {
            link.send(KEEP_ALIVE);
            return;
        }
        if (state == State.SEND_BULK && link.unsentBytes() == 0) {
            lastProgressMs = dataset.clock().elapsedMs();
        }
        // A replica that used SYNC never acknowledges.
        if (silenceMs() > timeoutMs && (usesPsync || state == State.SEND_BULK)) {
            drop("it has been silent for longer than repl-timeout");
        }
    }

    private long silenceMs() {
        return dataset.clock().elapsedMs() - lastProgressMs;
    }

    private void goOnline() {
        state = State.ONLINE;
        lastProgressMs = dataset.clock().elapsedMs();
        dataset.log().notice("Sent the snapshot to replica " + address());
        if (!followsStream()) {
            link.closeAfterSending();
            detach();
            closer.run();
        }
    }

    private void sendBacklog(History history, long endOffset) {
        Buffer batch = owner.sendBuffer();
        while (nextOffset < endOffset && link.unsentBytes() < owner.linkWindowBytes()) {
            link.send(takeBatch(history, endOffset, batch));
        }
        batch.clear();
    }

    private void spillBacklog(History history, long spillLimitBytes) {
        if (spill == null) {
            spill = newDiskQueue();
        }
        Buffer batch = owner.sendBuffer();
        while (nextOffset < history.offset() && !spill.isBacklogged() && spill.fileBytes() < spillLimitBytes) {
            spill.add(takeBatch(history, history.offset(), batch));
        }
        batch.clear();
        if (spill.fileBytes() >= spillLimitBytes) {
            drop("it is further behind than client-output-buffer-limit and repl-spill-size allow");
        }
    }

    /** Joins chunks of the backlog, to save system calls. */
    private Slice takeBatch(History history, long endOffset, Buffer batch) {
        batch.truncate(0);
        while (nextOffset < endOffset && batch.length() < owner.linkWindowBytes() / 16) {
            Slice bytes = history.backlog().read(nextOffset, endOffset);
            nextOffset += bytes.length();
            batch.append(bytes);
        }
        owner.countSent(batch.length());
        return batch.contents();
    }

    /** Returns true, and closes the queue, once it is empty. */
    private boolean sendFrom(DiskQueue queue) {
        if (queue.isEmpty()) {
            queue.close();
            return true;
        }
        if (link.unsentBytes() < owner.linkWindowBytes()) {
            queue.take(link::send);
        }
        return false;
    }

    private DiskQueue newDiskQueue() {
        return new DiskQueue(
                dataset,
                () -> resumeSnapshot.run(),
                failure -> drop("its temporary file failed: " + Disk.describe(failure)));
    }

    private void sendLine(String line) {
        link.send((line + "\r\n").getBytes(ISO_8859_1));
    }
}
