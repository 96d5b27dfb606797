package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.Address;
import dev.redshank.transfer.net.Endpoint;
import dev.redshank.transfer.net.Position;
import java.io.IOException;
import java.util.BitSet;

/** One replication stream to follow, wherever failovers take it. Only the thread that watches the import uses it. */
sealed interface Source extends AutoCloseable permits ServerSource, ShardSource {
    /** The node to follow, and how far the stream has come. */
    record Head(Address node, Position position) {}

    Endpoint endpoint();

    /** The slots whose keys are this source's. */
    BitSet slots();

    /** Finds the stream's head. {@code history} is the replication id followed so far, or empty. */
    Head head(String history) throws IOException;

    @Override
    void close();
}
