package dev.redshank.feature.replication;

/** Hears when replication changes the node's role or replaces its data. */
public interface ReplicationListener {
    void roleChanged();

    /** The data has changed outside the stream, and offsets start again. */
    void historyBroken();

    /** All data is about to be dropped and replaced by the primary's. */
    void beforeDataReplaced();

    /** The data has been replaced. If the transfer was not complete, the node is left empty. */
    void afterDataReplaced(boolean complete);
}
