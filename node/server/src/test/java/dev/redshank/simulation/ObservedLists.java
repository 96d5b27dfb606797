package dev.redshank.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What is known to be committed of lists that only grow. Every element is unique, so a write that is lost shows as a
 * second element at its index, or as a list that ends too soon.
 */
public final class ObservedLists {
    private final Map<String, List<Object>> elementsByKey = new HashMap<>();

    public void observe(String key, int firstIndex, List<?> elements) {
        List<Object> known = elementsOf(key);
        for (int i = 0; i < elements.size(); i++) {
            while (known.size() <= firstIndex + i) {
                known.add(null);
            }
            Object earlier = known.set(firstIndex + i, elements.get(i));
            if (earlier != null && !earlier.equals(elements.get(i))) {
                throw new Violation(
                        key + " had " + earlier + " at index " + (firstIndex + i) + ", and now has " + elements.get(i));
            }
        }
    }

    public void observeFinal(String key, List<?> elements) {
        observe(key, 0, elements);
        Violation.check(
                elements.size() >= length(key),
                () -> key + " had " + length(key) + " elements, and now has " + elements.size());
    }

    public int length(String key) {
        return elementsOf(key).size();
    }

    /** Null if nobody has seen the element. */
    Object elementAt(String key, int index) {
        return elementsOf(key).get(index);
    }

    private List<Object> elementsOf(String key) {
        return elementsByKey.computeIfAbsent(key, _ -> new ArrayList<>());
    }
}
