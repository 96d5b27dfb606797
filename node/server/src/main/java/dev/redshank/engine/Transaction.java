package dev.redshank.engine;

import dev.redshank.engine.spec.Flag;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ProtocolException;
import dev.redshank.resp.Request;
import dev.redshank.resp.RequestParser;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** The commands that a client has queued since MULTI. They are kept off the heap and count as its input. */
public final class Transaction {
    /**
     * EXEC takes on each of these flags that any queued command has, so admission refuses it where it would refuse that
     * command.
     */
    private static final int RESTRICTIONS =
            Flag.WRITE.bit() | Flag.MAY_REPLICATE.bit() | Flag.DENYOOM.bit() | Flag.NO_ASYNC_LOADING.bit();

    /** EXEC has each of these flags only if every queued command has it. */
    private static final int PERMISSIONS = Flag.LOADING.bit() | Flag.STALE.bit();

    /** The heap that a queued command takes, with the spare room of its list. */
    private static final int COMMAND_BYTES = 8;

    private final HeapShare heap;
    private final Buffer requests;
    private List<Command> commands = new ArrayList<>(0);
    private long arguments;
    private boolean open;
    private boolean dirty;
    private int restrictions;
    private int permissions = PERMISSIONS;

    public Transaction(Allocator allocator, HeapShare heap) {
        this.heap = heap;
        this.requests = new Buffer(allocator);
    }

    public boolean isOpen() {
        return open;
    }

    public int size() {
        return commands.size();
    }

    public int bytes() {
        return requests.length();
    }

    /** EXEC holds all the arguments at once, so together they have the limit of one request. */
    public void checkRoomFor(Request request) {
        if (arguments + request.count() > RequestParser.MAX_ARGUMENTS) {
            throw ErrorReply.err("a transaction holds at most " + RequestParser.MAX_ARGUMENTS + " arguments");
        }
        if (!heap.hasRoomFor(COMMAND_BYTES)) {
            throw ClientMemory.heapIsFull();
        }
    }

    public void queue(Command command, Request request, int flags) {
        if (!dirty) {
            request.encodeTo(requests);
            commands.add(command);
            heap.take(COMMAND_BYTES);
            arguments += request.count();
            restrictions |= flags & RESTRICTIONS;
            permissions &= flags;
        }
    }

    /** Records that a command was rejected after MULTI, so that EXEC aborts. Outside a transaction it does nothing. */
    public void markDirty() {
        dirty = open;
    }

    public int flagsOfExec(int ownFlags) {
        return (ownFlags & ~PERMISSIONS) | restrictions | permissions;
    }

    /** Visits the queued commands in order. Each request is valid until the transaction is cleared. */
    public void forEach(Scratch scratch, BiConsumer<Command, Request> action) {
        RequestParser parser = new RequestParser();
        Slice all = requests.contents().part(0, requests.length());
        int position = 0;
        for (Command command : commands) {
            Request request = new Request();
            try {
                position = parser.parse(all, position, request, scratch);
            } catch (ProtocolException e) {
                throw new IllegalStateException("a queued request cannot be read back", e);
            }
            action.accept(command, request);
        }
    }

    public void clear() {
        requests.close();
        heap.giveBack((long) COMMAND_BYTES * commands.size());
        commands = new ArrayList<>(0);
        arguments = 0;
        open = false;
        dirty = false;
        restrictions = 0;
        permissions = PERMISSIONS;
    }

    void open() {
        open = true;
    }

    boolean isDirty() {
        return dirty;
    }
}
