package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.net.StreamPosition;
import java.io.IOException;
import java.util.BitSet;

/** One replication stream to follow, wherever failovers take it. Only the thread that watches the import uses it. */
sealed interface Source extends AutoCloseable permits ServerSource, ShardSource {
    /** The node to follow, and how far the stream has come. */
    record Head(ServerAddress node, StreamPosition position) {}

    ServerConnector endpoint();

    /** The slots whose keys are this source's. */
    BitSet slots();

    /** Finds the stream's head. {@code history} is the replication id followed so far, or empty. */
    Head head(String history) throws IOException;

    @Override
    void close();
}
