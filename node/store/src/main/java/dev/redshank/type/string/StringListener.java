package dev.redshank.type.string;

import dev.redshank.store.Value;
import java.util.List;

/** Hears of the edits to a string that it has pinned. A pinned string that is set anew becomes another value. */
public interface StringListener {
    /** These bytes are about to change. They may lie beyond the string's end. */
    void beforeChange(int offset, int length);

    static void tell(Value string, int offset, int length) {
        List<StringListener> listeners = string.listeners(StringListener.class);
        for (int i = 0; i < listeners.size(); i++) {
            listeners.get(i).beforeChange(offset, length);
        }
    }
}
