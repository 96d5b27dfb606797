package dev.redshank.rdb;

import dev.redshank.store.Snapshot;

/** Turns a snapshot into the bytes of one file. */
public interface SnapshotWriter extends Snapshot.Sink, AutoCloseable {
    void begin(RdbMetadata metadata);

    void end();

    @Override
    void close();
}
