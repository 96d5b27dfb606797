package dev.redshank.engine;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.resp.RequestParser;
import org.jspecify.annotations.Nullable;

/**
 * A client's network link and query buffer. The link's callbacks only collect bytes. Commands run later in the turn,
 * outside the network library, and each connection's replies leave in one write.
 */
public final class Connection implements LinkHandler {
    /** The node stops reading from a postponed client once it has buffered this much of its input. */
    private static final int MAX_HELD_INPUT_BYTES = 256 * 1024;

    private final Clients clients;
    private final ClientLimits limits;
    private final Clock clock;
    private final ClientMemory memory;
    private final Statistics statistics;
    private final CallStack callStack;
    private final Client client;
    private final Link link;
    private final Buffer input;

    /**
     * Input that arrives during a command. It is kept apart because the command's arguments point into the input
     * buffer.
     */
    private final Buffer lateInput;

    private final RequestParser parser = new RequestParser();
    private final HeldReplies held = new HeldReplies();

    /** An error that replaces the unsent replies at the next flush, after which the connection closes. */
    private @Nullable String fatalError;
    /** How many callers of {@link #withholdReplies} have not yet released the replies. */
    private int flushHolds;

    private StreamListener stream = StreamListener.NONE;

    /**
     * The bytes at the front of the input that have been processed. A primary's stay there until their transaction
     * ends.
     */
    private int processedBytes;

    private int runningBytes;
    private long finishedRequests;
    private long receivedBytes;
    private long sentBytes;

    /** The unsent bytes of the link that {@link #memory} has counted. */
    private long countedUnsentBytes;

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
            Clock clock,
            Statistics statistics,
            CallStack callStack) {
        this.clients = clients;
        this.limits = limits;
        this.clock = clock;
        this.memory = clients.memory();
        this.statistics = statistics;
        this.callStack = callStack;
        this.client = client;
        this.link = link;
        this.input = new Buffer(memory.buffers());
        this.lateInput = new Buffer(memory.buffers());
        client.reply().buffer().whenFull(this::outputOverflowed);
    }

    public Link link() {
        return link;
    }

    /** Sets the listener of a connection that carries the replication stream from now on. */
    public void listenWith(StreamListener listener) {
        stream = listener;
    }

    public int inputBytes() {
        return input.length() + lateInput.length();
    }

    /** The input from the next request on. It is valid until more arrives or runs. */
    public Slice pendingInput() {
        return input.contents().part(processedBytes, input.length() - processedBytes);
    }

    public long finishedRequests() {
        return finishedRequests;
    }

    public long receivedBytes() {
        return receivedBytes;
    }

    public long sentBytes() {
        return sentBytes;
    }

    public int spareInputBytes() {
        return input.capacity() - input.length();
    }

    /** Whether a reply is waiting for a disk or for replicas, or will at the end of this turn. */
    public boolean mayHoldReplies(long acknowledgeablePosition) {
        return !client.reply().buffer().isEmpty()
                && (flushHolds > 0
                        || client.has(ClientFlag.SAW_DATA)
                        || client.offsets().awaitedOffset >= 0
                        || !held.isEmpty()
                        || client.offsets().ownWritePosition > acknowledgeablePosition);
    }

    /**
     * Sends the buffered replies before the connection starts to carry the replication stream. No reply may be held.
     */
    public void sendRepliesNow() {
        Buffer output = client.reply().buffer();
        link.send(output.contents());
        output.close();
    }

    /** Holds back all replies until the returned action has run. Commands go on running meanwhile. */
    public Runnable withholdReplies() {
        flushHolds++;
        return () -> flushHolds--;
    }

    public long outputBytes() {
        return client.reply().buffer().length() + link.unsentBytes();
    }

    /** The off-heap bytes of the connection's buffers and queued transaction. */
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
        client.identity().lastActiveMs = clock.elapsedMs();
        receivedBytes += bytes.length();
        statistics.inputBytes += bytes.length();
        statistics.reads++;
        if (limits.admitsInput(client, bytes.length())) {
            (parsing ? lateInput : input).append(bytes);
            stream.received(bytes.length());
            processSoon();
            clients.boundMemory();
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
        countUnsent();
        stream.drained();
    }

    /** The commands that arrived before the link broke still run. */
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

    /** Whether a command further up the stack is running from this connection's input. */
    boolean isParsing() {
        return parsing;
    }

    void leaveReadyQueue() {
        ready = false;
    }

    /** Returns the input that has not been processed. It does not move in memory until {@link #endParsing}. */
    Slice beginParsing(Slice into) {
        parsing = true;
        client.reply().buffer().limit(limits.replyBufferBytes(client));
        return into.view(input.contents(), processedBytes, input.length() - processedBytes);
    }

    void startRequest(int requestBytes) {
        runningBytes = requestBytes;
    }

    /** The bytes of the running request, and of the transaction that it ends. */
    public int unappliedBytes() {
        return processedBytes + runningBytes;
    }

    void finishRequest() {
        finishedRequests++;
        processedBytes += runningBytes;
        if (client.role() == Client.Role.PRIMARY && !client.has(ClientFlag.CLOSED)) {
            if (client.transaction().isOpen()) {
                return;
            }
            Slice all = input.contents();
            stream.applied(all.view(all, 0, processedBytes), client.database().index());
        }
        input.consume(processedBytes);
        processedBytes = 0;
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
        if (flushHolds > 0) {
            return true;
        }
        Buffer output = client.reply().buffer();

        if (fatalError != null) {
            closeWithError(fatalError);
        }
        int sendable = held.release(
                output.length(),
                Math.max(barrier.neededPosition(), client.offsets().ownWritePosition),
                Math.max(
                        client.has(ClientFlag.SAW_DATA) ? barrier.neededOffset() : Long.MIN_VALUE,
                        client.offsets().awaitedOffset),
                barrier);
        // A suspended command answers later without passing admission again, so it keeps its conditions until then.
        if (client.suspension() == null) {
            stopAwaitingCommits();
        }
        send(sendable);
        flushing = !output.isEmpty();
        if (!flushing) {
            output.close();
        }
        return flushing;
    }

    /** Sends a subscriber's messages before the turn ends, unless they may have to wait for the disk or for replicas. */
    void sendPushesEarly(long releasedPosition) {
        if (client.isSubscribed()
                && !parsing
                && !client.isExecuting()
                && fatalError == null
                && !mayHoldReplies(releasedPosition)) {
            send(client.reply().buffer().length());
            client.reply().buffer().close();
        }
    }

    /** Frees what it can of a closed connection's buffers at once. */
    void dropBuffers() {
        countUnsent();
        if (!parsing && !client.isExecuting()) {
            releaseBuffers();
            client.reply().buffer().close();
        }
    }

    void failUnsafeWrites(long safePosition, String error) {
        if (client.role() == Client.Role.NORMAL && client.offsets().ownWritePosition > safePosition) {
            closeWithError(error);
        }
        client.offsets().ownWritePosition = 0;
        held.stopWaitingForDisk();
    }

    /**
     * Returns whether the connection will be closed. One of its commands may be running, so the error is written at the
     * flush.
     */
    boolean failUncommitted(long committedOffset, boolean newWrites, String error) {
        boolean unsent = client.has(ClientFlag.SAW_DATA)
                && newWrites
                && !client.reply().buffer().isEmpty();
        boolean awaits = client.offsets().awaitedOffset > committedOffset || held.waitsBeyond(committedOffset);
        if (fatalError != null || !(unsent || awaits)) {
            return false;
        }
        fatalError = error;
        flushSoon();
        return true;
    }

    /** Records whether the output is over the soft limit, and returns for how long it has been. */
    long timeOverSoftLimitMs(boolean over, long nowMs) {
        overSoftLimitSinceMs = !over ? -1 : overSoftLimitSinceMs < 0 ? nowMs : overSoftLimitSinceMs;
        return over ? nowMs - overSoftLimitSinceMs : 0;
    }

    void releaseBuffers() {
        countUnsent();
        input.close();
        lateInput.close();
    }

    private void send(int bytes) {
        if (bytes > 0) {
            Buffer output = client.reply().buffer();
            Slice all = output.contents();
            link.send(all.view(all, 0, bytes));
            sentBytes += bytes;
            statistics.outputBytes += bytes;
            statistics.writes++;
            output.consume(bytes);
            countUnsent();
        }
    }

    private void countUnsent() {
        long unsent = client.role() == Client.Role.NORMAL && !client.has(ClientFlag.CLOSED) ? link.unsentBytes() : 0;
        memory.countUnsent(unsent - countedUnsentBytes);
        countedUnsentBytes = unsent;
    }

    private void stopAwaitingCommits() {
        client.set(ClientFlag.SAW_DATA, false);
        client.offsets().awaitedOffset = Long.MIN_VALUE;
    }

    private void closeWithError(String error) {
        fatalError = null;
        held.clear();
        stopAwaitingCommits();
        client.reply().buffer().truncate(0);
        client.reply().error(error);
        client.closeAfterReply();
    }

    /** Closes a client whose reply buffer is full. A read is aborted, but a write must run to its end. */
    private void outputOverflowed() {
        client.reply().buffer().truncate(0);
        limits.closeForOutput(client);
        if (callStack.isReadingFor(client)) {
            throw new Buffer.FullException();
        }
    }
}
