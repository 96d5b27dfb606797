package dev.redshank.type;

import dev.redshank.memory.Slice;

/** Takes commands one word at a time. It copies each word at once, so a slice need be valid only during the call. */
public interface CommandSink {

    /** Begins a command. The one before it has been ended. */
    CommandSink start(String name);

    CommandSink add(Slice argument);

    CommandSink add(String latin1);

    CommandSink add(long argument);

    void end();

    /** About how much room the words of the unfinished command take. */
    long commandBytes();

    default CommandSink start(String name, Slice key) {
        return start(name).add(key);
    }
}
