package dev.redshank.engine;

import dev.redshank.memory.HeapShare;
import java.util.EnumMap;
import java.util.Map;

/** A client's name, library, age and idle time, as CLIENT LIST shows them. Times are monotonic milliseconds. */
public final class ClientIdentity {
    /** The texts that a client can give itself. */
    public enum Label {
        NAME,
        LIBRARY_NAME,
        LIBRARY_VERSION
    }

    public final long createdMs;
    public long lastActiveMs;
    public long commands;
    private final HeapShare heap;
    private final Map<Label, String> labels = new EnumMap<>(Label.class);

    ClientIdentity(long nowMs, HeapShare heap) {
        this.createdMs = nowMs;
        this.lastActiveMs = nowMs;
        this.heap = heap;
    }

    public String get(Label label) {
        return labels.getOrDefault(label, "");
    }

    public void set(Label label, String text) {
        int growth = text.length() - get(label).length();
        if (growth > 0 && !heap.hasRoomFor(growth)) {
            throw ClientMemory.heapIsFull();
        }
        heap.take(growth);
        labels.put(label, text);
    }

    void clear() {
        labels.values().forEach(text -> heap.giveBack(text.length()));
        labels.clear();
    }
}
