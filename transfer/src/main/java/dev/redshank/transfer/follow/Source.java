package dev.redshank.transfer.follow;

import dev.redshank.transfer.net.Address;
import java.util.BitSet;
import dev.redshank.transfer.net.Endpoint;
import java.io.IOException;
import dev.redshank.transfer.net.Position;
/** One replication stream to follow, wherever failovers take it. Only the thread that watches the import uses it. */
sealed interface Source extends AutoCloseable permits ServerSource, ShardSource {
    /** The node to follow, and how far the stream has come. */
    record Head(Address node, Position position) {}

    Endpoint endpoint();

    /** The slots whose keys are this source's. */
    BitSet slots();

    /** The history is the one that has been followed so far, or empty. */
    Head head(String history) throws IOException;

    @Override
    void close();
}
