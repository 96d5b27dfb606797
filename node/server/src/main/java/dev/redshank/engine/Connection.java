package dev.redshank.engine;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.resp.RequestParser;
import dev.redshank.store.OffHeapStorage;
import org.jspecify.annotations.Nullable;

/**
 * A client's link and buffers. Bytes are only collected here; commands run later in the turn, outside the network
 * library's callbacks, and each connection's replies leave in one write.
 */
public final class Connection implements LinkHandler {
    /** Input that cannot run for now is left with its sender beyond this. */
    private static final int MAX_HELD_INPUT_BYTES = 256 * 1024;

    private final Clients clients;
    private final ClientLimits limits;
    private final OffHeapStorage storage;
    private final Statistics statistics;
    private final CallStack callStack;
    private final Client client;
    private final Link link;
    private final Buffer input;

    /** What arrives while a command is running on the input, which must not move under it. */
    private final Buffer lateInput;

    private final RequestParser parser = new RequestParser();
    private final HeldReplies held = new HeldReplies();

    /** What is to take the place of its unsent replies, and end it. */
    private @Nullable String fatalError;
    /** How many callers of {@link #withholdReplies} have yet to let go. */
    private int withholders;

    private StreamListener stream = StreamListener.NONE;

    /** The front of the primary's input that has run but is not a whole transaction yet. */
    private int ranBytes;

    private int runningBytes;
    private boolean parsing;
    private boolean ready;
    private boolean flushing;
    private boolean readingPaused;
    private long overSoftLimitSinceMs = -1;

    Connection(
            Client client,
            Link link,
            Clients clients,
            ClientLimits limits,
            OffHeapStorage storage,
            Statistics statistics,
            CallStack callStack) {
        this.clients = clients;
        this.limits = limits;
        this.storage = storage;
        this.statistics = statistics;
        this.callStack = callStack;
        this.client = client;
        this.link = link;
        this.input = new Buffer(storage.allocator());
        this.lateInput = new Buffer(storage.allocator());
        client.reply().buffer().whenFull(this::outputOverflowed);
    }

    public Link link() {
        return link;
    }

    /** For a connection that carries the replication stream from now on. */
    public void listenWith(StreamListener listener) {
        stream = listener;
    }

    public int inputBytes() {
        return input.length() + lateInput.length();
    }

    public int spareInputBytes() {
        return input.capacity() - input.length();
    }

    /** Whether a reply is waiting for a disk or for replicas, or will at the end of this turn. */
    public boolean mayHoldReplies(long acknowledgeablePosition) {
        return !client.reply().buffer().isEmpty()
                && (withholders > 0
                        || client.has(ClientFlag.SAW_DATA)
                        || !held.isEmpty()
                        || client.offsets().ownWritePosition > acknowledgeablePosition);
    }

    /** For a connection that is about to carry something other than replies. None of them may be held. */
    public void sendRepliesNow() {
        Buffer output = client.reply().buffer();
        link.send(output.contents());
        output.close();
    }

    /** Commands go on running, but no reply leaves until the returned action has run. */
    public Runnable withholdReplies() {
        withholders++;
        return () -> withholders--;
    }

    public long outputBytes() {
        return client.reply().buffer().length() + link.unsentBytes();
    }

    /** Everything that it holds outside the heap. */
    public long memoryBytes() {
        return (long) input.capacity()
                + client.reply().buffer().capacity()
                + client.transaction().bytes()
                + link.unsentBytes();
    }

    @Override
    public void received(Slice bytes) {
        if (client.has(ClientFlag.CLOSED) || client.has(ClientFlag.CLOSE_AFTER_REPLY)) {
            return;
        }
        client.identity().lastActiveMs = storage.clock().elapsedMs();
        statistics.inputBytes += bytes.length();
        statistics.reads++;
        if (limits.admitsInput(client, bytes.length())) {
            (parsing ? lateInput : input).append(bytes);
            stream.received(bytes.length());
            processSoon();
        }
        if (client.has(ClientFlag.POSTPONED) && input.length() > MAX_HELD_INPUT_BYTES) {
            readingPaused = true;
            link.pauseReading(true);
        }
    }

    @Override
    public boolean keepAfterEndOfInput() {
        client.set(ClientFlag.END_OF_INPUT, true);
        processSoon();
        return true;
    }

    @Override
    public void drained() {
        stream.drained();
    }

    /** Commands that arrived before the break still run. */
    @Override
    public void closed(CloseCause cause) {
        keepAfterEndOfInput();
    }

    public void processSoon() {
        if (!ready) {
            ready = true;
            clients.enqueueReady(this);
        }
    }

    void flushSoon() {
        if (!flushing) {
            flushing = true;
            clients.enqueueFlush(this);
        }
    }

    public Client client() {
        return client;
    }

    RequestParser parser() {
        return parser;
    }

    /** Whether its input is in use further up the stack. */
    boolean isParsing() {
        return parsing;
    }

    void leaveReadyQueue() {
        ready = false;
    }

    /** The input that has not run. It stays in place until {@link #endParsing}. */
    Slice beginParsing(Slice into) {
        parsing = true;
        client.reply().buffer().limit(limits.replyBufferBytes(client));
        return into.view(input.contents(), ranBytes, input.length() - ranBytes);
    }

    void aboutToRun(int requestBytes) {
        runningBytes = requestBytes;
    }

    /** The bytes of the running request, and of the transaction that it ends. */
    public int unappliedBytes() {
        return ranBytes + runningBytes;
    }

    void ran() {
        ranBytes += runningBytes;
        if (client.role() == Client.Role.PRIMARY && !client.has(ClientFlag.CLOSED)) {
            if (client.transaction().isOpen()) {
                return;
            }
            Slice all = input.contents();
            stream.applied(all.view(all, 0, ranBytes), client.database().index());
        }
        input.consume(ranBytes);
        ranBytes = 0;
    }

    void endParsing() {
        parsing = false;
        if (readingPaused && !client.has(ClientFlag.POSTPONED)) {
            readingPaused = false;
            link.pauseReading(false);
        }
        if (!lateInput.isEmpty()) {
            input.append(lateInput.contents());
            lateInput.close();
            processSoon();
        }
        if (input.isEmpty()) {
            input.close();
        }
        flushSoon();
    }

    /** Sends the replies whose writes are durable enough. Returns whether others are still held. */
    boolean flush(ReplyBarrier barrier) {
        if (withholders > 0) {
            return true;
        }
        Buffer output = client.reply().buffer();

        if (fatalError != null) {
            endWith(fatalError);
        }
        int sendable = held.release(
                output.length(),
                Math.max(barrier.neededPosition(), client.offsets().ownWritePosition),
                client.has(ClientFlag.SAW_DATA) ? barrier.neededOffset() : Long.MIN_VALUE,
                barrier);
        // A command that is suspended answers later, without being admitted again.
        if (client.suspension() == null) {
            client.set(ClientFlag.SAW_DATA, false);
        }
        if (sendable > 0) {
            Slice all = output.contents();
            link.send(all.view(all, 0, sendable));
            statistics.outputBytes += sendable;
            statistics.writes++;
            output.consume(sendable);
        }
        flushing = !output.isEmpty();
        if (!flushing) {
            output.close();
        }
        return flushing;
    }

    void abandonHolds(long safePosition, String error) {
        if (client.role() == Client.Role.NORMAL && client.offsets().ownWritePosition > safePosition) {
            endWith(error);
        }
        client.offsets().ownWritePosition = 0;
        held.stopWaitingForDisk();
    }

    /** Returns whether it had to. Its command may be running, so the error waits for the flush. */
    boolean abandonUncommitted(long committedOffset, boolean newWrites, String error) {
        boolean unsent = client.has(ClientFlag.SAW_DATA)
                && newWrites
                && !client.reply().buffer().isEmpty();
        if (fatalError != null || !(unsent || held.waitsBeyond(committedOffset))) {
            return false;
        }
        fatalError = error;
        flushSoon();
        return true;
    }

    /** How long its output has been over the soft limit. */
    long timeOverSoftLimitMs(boolean over, long nowMs) {
        overSoftLimitSinceMs = !over ? -1 : overSoftLimitSinceMs < 0 ? nowMs : overSoftLimitSinceMs;
        return over ? nowMs - overSoftLimitSinceMs : 0;
    }

    void releaseBuffers() {
        input.close();
        lateInput.close();
    }

    private void endWith(String error) {
        fatalError = null;
        held.clear();
        client.set(ClientFlag.SAW_DATA, false);
        client.reply().buffer().truncate(0);
        client.reply().error(error);
        client.closeAfterReply();
    }

    /** A write must run to its end, so only a read is cut short. */
    private void outputOverflowed() {
        client.reply().buffer().truncate(0);
        limits.closeForOutput(client);
        if (callStack.isReadingFor(client)) {
            throw new Buffer.FullException();
        }
    }
}
