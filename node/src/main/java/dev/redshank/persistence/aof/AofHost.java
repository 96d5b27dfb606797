package dev.redshank.persistence.aof;

import dev.redshank.persistence.rdb.CorruptDataException;
import dev.redshank.resp.Request;
import org.jspecify.annotations.Nullable;

/** What the AOF needs from the layers above it. */
public interface AofHost {
    /** Runs the commands of one file. */
    interface Replayer extends AutoCloseable {
        /** Throws for a command that this node does not have. */
        void replay(Request request) throws CorruptDataException;

        int selectedDatabase();

        /** Drops a transaction that has not ended. */
        @Override
        void close();
    }

    Replayer newReplayer();

    /** The id of the replication stream if this node is writing one, as a primary. Otherwise null. */
    @Nullable
    String writtenStreamId();

    long streamOffset();

    /** Where the data stands in its replication history. */
    StreamMark currentMark();

    /** More of the log is on disk, or the disk has failed or recovered. */
    void durabilityChanged();
}
