package dev.redshank.feature.tracking;

import dev.redshank.memory.HeapShare;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Maps each tracked key to the ids of the clients that may have cached it, oldest key first. The id of a closed client
 * stays until the key is invalidated.
 */
final class TrackingTable {
    private static final long[] NOBODY = {};
    private static final int OVERHEAD_BYTES = 112;

    private Map<String, long[]> readers = new LinkedHashMap<>();
    private final HeapShare heap;
    private long items;

    TrackingTable(HeapShare heap) {
        this.heap = heap;
    }

    int size() {
        return readers.size();
    }

    long items() {
        return items;
    }

    boolean isOver(long maxKeys) {
        return (maxKeys > 0 && size() > maxKeys) || (size() > 0 && !heap.hasRoomFor(0));
    }

    String oldest() {
        return readers.keySet().iterator().next();
    }

    void add(String key, long clientId) {
        long[] ids = readers.getOrDefault(key, NOBODY);
        int found = Arrays.binarySearch(ids, clientId);
        if (found < 0) {
            int index = -found - 1;
            long[] more = Arrays.copyOf(ids, ids.length + 1);
            System.arraycopy(ids, index, more, index + 1, ids.length - index);
            more[index] = clientId;
            readers.put(key, more);
            heap.take(bytes(key, more) - bytes(key, ids));
            items++;
        }
    }

    long[] remove(String key) {
        long[] ids = Objects.requireNonNullElse(readers.remove(key), NOBODY);
        heap.giveBack(bytes(key, ids));
        items -= ids.length;
        return ids;
    }

    void clear() {
        readers = new LinkedHashMap<>();
        heap.giveBackAll();
        items = 0;
    }

    private static long bytes(String key, long[] ids) {
        return ids.length == 0 ? 0 : OVERHEAD_BYTES + key.length() + (long) Long.BYTES * ids.length;
    }
}
