package dev.redshank.engine;

import dev.redshank.memory.Slice;

/** Is told what happens on a connection that carries the replication stream, in either direction. */
public interface StreamListener {
    /** The listener of a connection that is no replication link. */
    StreamListener NONE = _ -> {};

    void received(int bytes);

    /** The link has room for more output. */
    default void drained() {}

    /** These whole commands or transactions from the primary have run, and have left this database selected. */
    default void applied(Slice commands, int database) {}
}
