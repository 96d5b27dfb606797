package dev.redshank.feature.replication;

/** Hears when replication changes the node's role or replaces its data. */
public interface ReplicationListener {
    void roleChanged();

    /** The data has changed outside the stream, and offsets start again. */
    void historyBroken();

    /** All data is about to go, and then is replaced by the primary's. */
    void beforeDataReplaced();

    /** If the transfer broke, the node is left empty. */
    void afterDataReplaced(boolean complete);
}
