package dev.redshank.cluster.core;

import dev.redshank.cluster.topology.ExternalAddress;
import dev.redshank.cluster.topology.NodeAddress;
import java.util.Optional;

/** The directives that steer the protocol. They are read on each use, so CONFIG SET applies at once. */
public interface ProtocolSettings {
    long nodeTimeoutMs();

    /** For how long a peer may be silent before it is pinged. */
    default long pingIntervalMs() {
        return nodeTimeoutMs() / 2;
    }

    /** The ports that peers should use, and the announced IP or an empty one. */
    NodeAddress announcedAddress();

    String announcedHostname();

    String announcedHumanName();

    default Optional<ExternalAddress> announcedExternal() {
        return Optional.empty();
    }

    /** Whether a test holds atomic moves back before they pause writes. */
    default boolean holdsMovesBeforePause() {
        return false;
    }

    boolean requireFullCoverage();

    boolean replicaNoFailover();

    /** The longest that a replica may have been cut off and still stand for election by itself. */
    long maxReplicaDataAgeMs();

    boolean allowReplicaMigration();

    int migrationBarrier();

    /** Whether a primary whose bus port refuses connections is suspected at once. */
    boolean fastFailover();

    /** How long a cluster's only primary may serve without hearing from its shard or its witness. 0 means for ever. */
    long leaseMs();

    /** How many replicas must acknowledge a write. It is above 0 in durable mode. */
    int syncReplicas();

    /** Whether a write must be in two zones before it is acknowledged. */
    boolean needsTwoZones();

    /** This node's availability zone, or an empty text if it is not known. */
    String zone();

    /** The unsent bytes at which a link is closed. */
    long sendBufferLimit();
}
