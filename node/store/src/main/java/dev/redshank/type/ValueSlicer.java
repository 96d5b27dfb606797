package dev.redshank.type;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.store.Pins;
import dev.redshank.store.Value;
import org.jspecify.annotations.Nullable;

/**
 * Turns one large value into commands of bounded size that build it on another server, where its key starts out absent.
 * A value that does not change goes in one call of {@link #sendAll}. A value that clients write to goes through
 * {@link #sendSlice}, {@link #catchUp} and {@link #finish}, while the slicer has the value pinned, and so hears of its edits.
 */
public abstract class ValueSlicer implements AutoCloseable {

    /** How much of a value's memory one slice aims to cover. */
    public static final int SLICE_BYTES = 32 * 1024;

    /**
     * A command takes no more elements once it is this long, which is well under the least that proto-max-bulk-len can
     * be. An element is never split.
     */
    protected static final int BATCH_BYTES = 256 * 1024;

    private static final int SIZE_SAMPLES = 8;

    /** Makes the slicer of one value. */
    @FunctionalInterface
    public interface Factory {

        ValueSlicer create(Value value, CommandSink out);
    }

    protected final CommandSink out;
    private final Buffer key;
    private final int sliceElements;
    private Pins.@Nullable Pin pin;
    private long addedElements;
    private boolean batchOpen;
    private long batchLimitBytes;

    protected ValueSlicer(Value value, CommandSink out, long elements) {
        this.out = out;
        this.key = new Buffer(value.storage().allocator()).append(value.key());
        this.sliceElements = Math.clamp(SLICE_BYTES * elements / Math.max(1, estimateBytes(value)), 1, SLICE_BYTES);
    }

    public static ValueSlicer of(Value value, CommandSink out) {
        ValueSlicer slicer = TypeDefinition.of(value).slicers().create(value, out);
        slicer.pin = value.pin(slicer);
        return slicer;
    }

    /** The size of a value without its key, from a few samples. */
    public static long estimateBytes(Value value) {
        return value.isStructured()
                ? value.bytes(SIZE_SAMPLES)
                : value.payload().length();
    }

    /** Sends the whole value, but not its key's expiry, in commands that Redis and Valkey also take. */
    public void sendAll(Value value) {
        do {
            send(value, Integer.MAX_VALUE);
        } while (!isComplete(value));
    }

    /** Sends the next slice. Every write so far must have been followed by {@link #catchUp}. */
    public final void sendSlice(Value value) {
        send(value, sliceElements);
    }

    /** Repairs what writes have outdated, and sends as many elements as they added, so that no writer can outrun it. */
    public final void catchUp(Value value) {
        repair(value);
        for (; addedElements > 0 && !isComplete(value); addedElements -= sliceElements) {
            send(value, (int) Math.min(addedElements, sliceElements));
        }
        addedElements = 0;
    }

    /**
     * Whether {@link #catchUp} can follow the latest writes. If not, a new slicer must send the value from the start.
     */
    public boolean canRepair(Value value) {
        return true;
    }

    /** Whether every element has been sent. */
    public abstract boolean isComplete(Value value);

    /**
     * Sends what a complete value has besides its elements, in commands that may need a Redshank node. The caller
     * passes later writes on as commands.
     */
    public void finish(Value value) {
        if (value.expires()) {
            start("PEXPIREAT").add(value.expiresAt()).end();
        }
    }

    @Override
    public void close() {
        key.close();
        if (pin != null) {
            pin.close();
        }
    }

    /** Brings the elements that have been sent up to date. */
    protected abstract void repair(Value value);

    /** Sends about this many more elements. */
    protected abstract void send(Value value, int elements);

    /** Counts elements that a write has added, for {@link #catchUp}. */
    protected final void countAdded(long elements) {
        addedElements += elements;
    }

    protected final Slice key() {
        return key.contents();
    }

    /** Ends any batch, and begins a command on the value's key. */
    protected final CommandSink start(String command) {
        endBatch();
        return out.start(command, key());
    }

    /** A command on the value's key with room for one more element. Call {@link #endBatch} after the last element. */
    protected final CommandSink batch(String command) {
        if (!batchOpen || out.commandBytes() >= batchLimitBytes) {
            batchLimitBytes = start(command).commandBytes() + BATCH_BYTES;
            batchOpen = true;
        }
        return out;
    }

    protected final void endBatch() {
        if (batchOpen) {
            batchOpen = false;
            out.end();
        }
    }
}
