package dev.redshank.store;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The values that are being copied across many commands. A pinned value is followed when it is renamed or moved, is not
 * defragmented, and keeps its memory when it is deleted or overwritten. Its type tells the pin's listener of each edit.
 */
public final class Pins {
    private static final int SIZE_SAMPLES = 8;

    /** One hold on a value. */
    public interface Pin extends AutoCloseable {
        /** A handle for reading, which stays valid until the pin is closed. */
        Value value();

        @Override
        void close();
    }

    private static final class Pinned {
        final Value value;
        final List<Object> listeners = new ArrayList<>(1);

        /** Frees the value after its last pin, once it has left the keyspace. */
        @Nullable
        Reclaimer reclaimer;

        long retainedBytes;

        Pinned(Value value) {
            this.value = value;
        }
    }

    private final Map<Long, Pinned> byEntry = new HashMap<>();
    private long retainedBytes;

    /** About how much memory the values take that only pins keep. */
    public long retainedBytes() {
        return retainedBytes;
    }

    Pin pin(Value value, Object listener) {
        Pinned pinned = byEntry.computeIfAbsent(
                value.entry(), entry -> new Pinned(new Value(value.storage()).bind(null, entry)));
        pinned.listeners.add(listener);
        return new Pin() {
            @Override
            public Value value() {
                return pinned.value;
            }

            @Override
            public void close() {
                if (pinned.listeners.remove(listener) && pinned.listeners.isEmpty()) {
                    unpin(pinned);
                }
            }
        };
    }

    boolean isPinned(long entry) {
        return find(entry) != null;
    }

    <T> List<T> listeners(long entry, Class<T> kind) {
        Pinned pinned = find(entry);
        if (pinned == null) {
            return List.of();
        }
        List<T> found = new ArrayList<>(1);
        for (Object listener : pinned.listeners) {
            if (kind.isInstance(listener)) {
                found.add(kind.cast(listener));
            }
        }
        return found;
    }

    void moved(long oldEntry, long newEntry) {
        Pinned pinned = byEntry.isEmpty() ? null : byEntry.remove(oldEntry);
        if (pinned != null) {
            pinned.value.bind(null, newEntry);
            byEntry.put(newEntry, pinned);
        }
    }

    /** Takes over an entry that has left the keyspace, and returns false if it is not pinned. */
    boolean retain(long entry, Reclaimer reclaimer) {
        Pinned pinned = find(entry);
        if (pinned != null) {
            pinned.reclaimer = reclaimer;
            pinned.retainedBytes = pinned.value.bytes(SIZE_SAMPLES);
            retainedBytes += pinned.retainedBytes;
        }
        return pinned != null;
    }

    private @Nullable Pinned find(long entry) {
        return byEntry.isEmpty() ? null : byEntry.get(entry);
    }

    private void unpin(Pinned pinned) {
        byEntry.remove(pinned.value.entry());
        if (pinned.reclaimer != null) {
            retainedBytes -= pinned.retainedBytes;
            pinned.reclaimer.release(pinned.value.entry(), true);
        }
    }
}
