package dev.redshank.feature.replication;

import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.topology.Topology;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What replication asks of the cluster, and tells it. Outside cluster mode everything is allowed and nothing happens. */
public interface ReplicationPolicy {
    /** Empty outside cluster mode. */
    Optional<Topology> topology();

    /** Null outside cluster mode and during the first load. */
    @Nullable
    Leadership leadership();

    /** Whether a primary in durable mode must make sure that it still leads before it answers a read. */
    boolean confirmsReads();

    /** Whether this replica may dial its primary: in a cluster, only once the bus has shown who is at that address. */
    boolean mayConnectToPrimary();

    /** Throws if this replica must not copy the node's data now. */
    void checkMayServeSync(ReplicaOptions asker);

    void replicaAttached(ReplicaOptions options);
}
