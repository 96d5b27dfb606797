package dev.redshank.feature.replication;

/** What a replica said about itself with REPLCONF before it asked for the data. */
public final class ReplicaOptions {
    public int listeningPort;
    public String announcedIp = "";
    public boolean readsEofMark;
    public boolean followsIdChanges;
    public boolean isRedshank;

    /** Empty unless it is a Redshank node in a cluster. */
    public String clusterNodeId = "";

    /** Only Valkey reports one. */
    public int valkeyMajorVersion;

    /** Whether the peer is a tool that wants the snapshot and no stream. */
    public boolean snapshotOnly;

    public boolean withKeys = true;
    public boolean withLibraries = true;
}
