package dev.redshank.simulation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * What clients have been told about lists that only grow. Every element is unique, so a write that was acknowledged or
 * read and then lost shows as a second element at its index, or as a list that ends too soon.
 */
final class ObservedLists {
    /** A client saw something that the cluster later took back. */
    static final class LostWrite extends AssertionError {
        LostWrite(String message) {
            super(message);
        }
    }

    private final Map<String, NavigableMap<Integer, Object>> elementsByKey = new HashMap<>();

    void observe(String key, int firstIndex, List<?> elements) {
        for (int i = 0; i < elements.size(); i++) {
            Object earlier = elementsOf(key).putIfAbsent(firstIndex + i, elements.get(i));
            if (earlier != null && !earlier.equals(elements.get(i))) {
                throw new LostWrite(
                        key + " had " + earlier + " at index " + (firstIndex + i) + ", and now has " + elements.get(i));
            }
        }
    }

    void observeFinal(String key, List<?> elements) {
        observe(key, 0, elements);
        if (elements.size() < length(key)) {
            throw new LostWrite(key + " had " + length(key) + " elements, and now has " + elements.size());
        }
    }

    int length(String key) {
        return elementsOf(key).isEmpty() ? 0 : elementsOf(key).lastKey() + 1;
    }

    private NavigableMap<Integer, Object> elementsOf(String key) {
        return elementsByKey.computeIfAbsent(key, _ -> new TreeMap<>());
    }
}
