package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.engine.Dispatcher;
import dev.redshank.engine.Pauses;
import dev.redshank.feature.migration.KeyMigrations;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.slotmigration.copy.CommandQueue;
import dev.redshank.feature.slotmigration.copy.SlotCopier;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Loop;
import java.util.BitSet;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Brings the keys of one move to its target: slot after slot, then their changes, until the protocol pauses them. */
public final class Export implements Loop.Job {
    /**
     * COPIED and END are words in the stream, not commands. The first says that every key has been sent once, and the
     * second that nothing follows.
     */
    static final String COPIED = "COPIED";

    static final String END = "END";

    /** Writers of the moving slots wait from when this much is queued until a quarter of it is left. */
    private static final int FULL_BYTES = 1024 * 1024;
    /** The copy adds this much, and then waits for its turn in the queue, so neither it nor the writers starve. */
    private static final int BURST_BYTES = 256 * 1024;

    private final Dataset dataset;
    private final KeyMigrations keyMigrations;
    private final Dispatcher dispatcher;
    private final Pauses pauses;
    private final AtomicMoves owner;
    private final MoveJob job;
    private final WriteLogForwarder tap;
    private final int[] slots;
    private final CommandQueue queue;
    private final SlotCopier copier;
    private final ExportLink link;
    private int copiedSlots;
    private long burstStart;
    private long burstBytes;
    private boolean full;
    private boolean needsQuiet;
    private boolean scheduled;
    private boolean ended;
    private boolean stopped;

    public Export(
            AtomicMoves owner,
            MoveJob job,
            WriteLogForwarder tap,
            BiFunction<Export, CommandQueue, ExportLink> dial,
            Dataset dataset,
            KeyMigrations keyMigrations,
            Dispatcher dispatcher,
            Pauses pauses) {
        this.dataset = dataset;
        this.keyMigrations = keyMigrations;
        this.dispatcher = dispatcher;
        this.pauses = pauses;
        this.owner = owner;
        this.job = job;
        this.tap = tap;
        this.slots = job.move().slots().toArray();
        this.queue = new CommandQueue(dataset.allocator());
        this.copier = new SlotCopier(dataset, queue, this::wake);
        this.link = dial.apply(this, queue);
        copier.start(slots[0]);
    }

    MoveJob job() {
        return job;
    }

    ExportLink link() {
        return link;
    }

    long queuedBytes() {
        return queue.length();
    }

    /** Adds the slots whose writers must wait for the link. */
    void addSlowed(BitSet slowed) {
        if (full) {
            IntStream.of(slots).forEach(slowed::set);
        } else if (needsQuiet) {
            slowed.set(slots[copiedSlots]);
        }
    }

    void forward(Slice command) {
        queue.addEncoded(command);
        wake();
    }

    /** Schedules the next step. It is safe in the middle of a command. */
    void wake() {
        if (!scheduled) {
            scheduled = true;
            dataset.loop().start(this);
        }
    }

    /** Stops the export, and tells the protocol between commands. */
    void failSoon(String why) {
        if (!stopped) {
            stopped = true;
            dataset.loop().post(() -> owner.input(moves -> moves.source().onBroken(job, why)));
        }
    }

    @Override
    public boolean step() {
        scheduled = !stopped && work();
        return scheduled;
    }

    void close() {
        stopped = true;
        tap.untap(this);
        link.close();
        copier.close();
        queue.close();
    }

    private boolean work() {
        copier.catchUp();
        if (mayCopy()) {
            copy();
        } else if (job.state() == MoveJob.State.FAILOVER_PAUSED && !ended) {
            end();
        }
        if (queue.hasOverflowed() || copier.hasLostTrack()) {
            failSoon(
                    copier.hasLostTrack()
                            ? "A key whose name is longer than 1 MiB changed while its slot was copied"
                            : "One write or transaction was larger than the limit of 1 GiB");
            return false;
        }
        link.pump(mayCopy());
        boolean nowFull = queue.length() > (full ? FULL_BYTES / 4 : FULL_BYTES);
        if (nowFull != full || copier.needsWritePause() != needsQuiet) {
            full = nowFull;
            needsQuiet = copier.needsWritePause();
            owner.updateHolds();
        }
        return mayCopy();
    }

    private boolean mayCopy() {
        return link.isOpen()
                && copiedSlots < slots.length
                && (burstBytes < BURST_BYTES || queue.takenBytes() > burstStart);
    }

    private void copy() {
        long before = queue.addedBytes();
        if (burstBytes >= BURST_BYTES) {
            burstStart = before;
            burstBytes = 0;
        }
        boolean slotIsDone = copier.step();
        burstBytes += queue.addedBytes() - before;
        if (!slotIsDone) {
            return;
        }
        tap.tap(slots[copiedSlots++], this);
        if (copiedSlots < slots.length) {
            copier.start(slots[copiedSlots]);
        } else {
            queue.addWord(COPIED);
            dataset.loop().post(() -> owner.input(moves -> moves.source().onCopied(job)));
        }
    }

    /** Ends the stream. New writes are held by now, and blocked commands that were admitted earlier run first. */
    private void end() {
        if (!pauses.writesArePaused() && !keyMigrations.isActive()) {
            dispatcher.serveBlockedClients();
            tap.untap(this);
            queue.addWord(END);
            ended = true;
        }
    }
}
