package dev.redshank.rdb;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.Pins;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Lzf;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes a large value, or one section of it, in slices, as it was when the writer was made. Commands may change the
 * value between slices. Its type reports each edit beforehand, and the writer keeps what the edit would destroy.
 */
public abstract class ValueWriter implements ByteQueue.Part {
    /** About how many bytes {@link #writeSlice} writes. */
    public static final int SLICE_BYTES = 16 * 1024;

    private record Borrowed(long element, DeferredString bytes) {}

    protected final RdbOutput out;
    private final ByteQueue queue;
    private final Allocator allocator;
    private final List<Borrowed> borrowed = new ArrayList<>(0);
    private Value value;
    private Pins.@Nullable Pin pin;
    private boolean written;

    /** The writer's output has the format of the output that it will be {@link RdbOutput#add added} to. */
    protected ValueWriter(Value value, RdbOutput format) {
        this.value = value;
        this.allocator = value.storage().diskQueues();
        this.queue = new ByteQueue(allocator);
        this.out = format.into(queue);
    }

    /** Writes the next slice to {@link #out}, and returns whether more are left. */
    protected abstract boolean writeSlice();

    @Override
    public final boolean sendNext(Consumer<Slice> chunks) {
        if (queue.isEmpty()) {
            Scratch scratch = value.storage().scratch();
            int mark = scratch.mark();
            written = !writeSlice();
            scratch.releaseTo(mark);
        }
        return queue.sendNext(chunks) || !written;
    }

    @Override
    public void close() {
        queue.close();
        if (pin != null) {
            pin.close();
        }
    }

    /** The value as it is now. It may have lost its key. */
    protected final Value value() {
        return value;
    }

    /** Whether {@link #writeSlice} should stop. */
    protected final boolean isSliceFull() {
        return queue.hasParts() || queuedBytes() >= SLICE_BYTES;
    }

    protected final int queuedBytes() {
        return queue.tail().length();
    }

    /**
     * Writes a string that lies in the value. A long one is not copied until {@link #detach} is called with the same
     * number for its element. Elements may share a number.
     */
    protected final void writeString(Slice bytes, LongSupplier element) {
        if (bytes.length() <= Lzf.MAX_BYTES) {
            out.string(bytes);
            return;
        }
        borrowed.removeIf(each -> !each.bytes().isBorrowed());
        DeferredString string = new DeferredString(bytes, out, allocator);
        borrowed.add(new Borrowed(element.getAsLong(), string));
        out.add(string);
    }

    /** Must be called before an element changes that {@link #writeString} may have been given. */
    protected final void detach(long element) {
        for (int i = 0; i < borrowed.size(); i++) {
            if (borrowed.get(i).element() == element) {
                borrowed.get(i).bytes().detach();
            }
        }
    }

    /** A copy of a string, to add to {@link #out} later. It is compressed only then, so that the edit does not wait. */
    protected final DeferredString copyOf(Slice bytes) {
        DeferredString copy = new DeferredString(bytes, out, allocator);
        copy.detach();
        return copy;
    }

    /** Must follow a write to {@link #out} from outside {@link #writeSlice}, since any number of those may come. */
    protected final void afterEarlyWrite() {
        queue.sealIfLong();
    }

    /** Makes the writer outlive the current command, and hear of the value's edits. */
    final void pin() {
        pin = value.pin(this);
        value = pin.value();
    }
}
