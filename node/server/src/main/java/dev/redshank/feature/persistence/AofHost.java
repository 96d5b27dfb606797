package dev.redshank.feature.persistence;

import dev.redshank.rdb.CorruptDataException;
import dev.redshank.resp.Request;

/** What the AOF needs from the layers above it. */
public interface AofHost {
    /** Runs the commands of one file. */
    interface Replayer extends AutoCloseable {
        /** Throws for a command that this node does not have, or that fails. */
        void replay(Request request) throws CorruptDataException;

        int selectedDatabase();

        /** Drops a transaction that has not ended. */
        @Override
        void close();
    }

    Replayer newReplayer();

    /** The id of {@link #currentMark}. */
    String streamId();

    boolean isReplica();

    long streamOffset();

    /** On a replica, the offset once the command or transaction that is being logged has been applied. */
    long offsetAfterCommand();

    /** The database that the primary's stream has selected by then. */
    int databaseAfterCommand();

    /** Where the data has come from, or empty if it has never been replicated. */
    String historySummary();

    /** Rises when the summary changes in more than its offsets. */
    long historyRevision();

    /** Where the data stands in its replication history. */
    StreamMark currentMark();

    /** More of the log is on disk, or the disk has failed or recovered. */
    void durabilityChanged();
}
