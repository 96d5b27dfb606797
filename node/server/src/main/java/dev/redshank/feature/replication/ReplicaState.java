package dev.redshank.feature.replication;

import dev.redshank.engine.Client;
import dev.redshank.engine.ClientAttribute;
import org.jspecify.annotations.Nullable;

/** A client's part as a replica of this node. */
final class ReplicaState {
    private static final ClientAttribute<ReplicaState> ATTRIBUTE =
            new ClientAttribute<>(ReplicaState.class, ReplicaState::new);

    /** What the client said with REPLCONF. */
    final ReplicaOptions options = new ReplicaOptions();

    /** Set once the client has asked for the stream. */
    @Nullable
    Replica replica;

    static ReplicaState of(Client client) {
        return client.attribute(ATTRIBUTE);
    }
}
