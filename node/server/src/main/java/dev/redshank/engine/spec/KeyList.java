package dev.redshank.engine.spec;

import dev.redshank.memory.Slice;
import java.util.ArrayList;
import java.util.List;

/** The keys of one request. The list is reused, and its slices point into the request. */
public final class KeyList {
    private final List<Slice> keys = new ArrayList<>();
    private final List<KeyUse> uses = new ArrayList<>();

    public KeyList clear() {
        keys.clear();
        uses.clear();
        return this;
    }

    public void add(Slice key, KeyUse use) {
        keys.add(key);
        uses.add(use);
    }

    public int size() {
        return keys.size();
    }

    public Slice key(int index) {
        return keys.get(index);
    }

    public KeyUse use(int index) {
        return uses.get(index);
    }
}
