package dev.redshank.type;

import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import java.util.List;

/** Hears of the edits to a set, hash or sorted set that it has pinned. */
public interface MemberListener {
    /** The member or field with this name is about to be added, changed or removed. */
    void beforeChange(Slice name);

    static void tell(Value value, Slice name) {
        List<MemberListener> listeners = value.listeners(MemberListener.class);
        for (int i = 0; i < listeners.size(); i++) {
            listeners.get(i).beforeChange(name);
        }
    }
}
