package dev.redshank.feature.replication;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Connection;
import dev.redshank.engine.LateBound;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.resp.ErrorReply;
import java.util.Optional;

/** SYNC and PSYNC: a replica or a tool asks for the data and the stream. */
public final class SyncCommands {
    private final FailoverCommand failover;
    private final LateBound<ReplicationPolicy> policy;
    private final AppendOnlyFile aof;
    private final Loading loading;
    private final Replication replication;

    public SyncCommands(
            FailoverCommand failover,
            LateBound<ReplicationPolicy> policy,
            AppendOnlyFile aof,
            Loading loading,
            Replication replication) {
        this.failover = failover;
        this.policy = policy;
        this.aof = aof;
        this.loading = loading;
        this.replication = replication;
    }

    void psync(Call call) {
        SyncPoint wanted = new SyncPoint(call.text(1), Math.max(-1, call.longArg(2)) - 1);
        if (call.is(3, "failover")) {
            if (!replication.isReplica() || call.isCluster()) {
                throw ErrorReply.err("PSYNC FAILOVER can't be sent to a master.");
            }
            if (!wanted.id().equalsIgnoreCase(replication.history().id())) {
                throw ErrorReply.err("PSYNC FAILOVER replid must match my replid.");
            }
            replication.promote();
        }
        sync(call, Optional.of(wanted));
    }

    /** Throws while this node's data is not fit to be copied, or to be compared with a replica's. */
    void checkMayServeSync(Call call) {
        Upstream upstream = replication.upstream();
        if (loading.isActive()) {
            throw new ErrorReply("LOADING Redis is loading the dataset in memory");
        }
        if (upstream != null && !upstream.isLinkUp()) {
            throw new ErrorReply("NOMASTERLINK Can't SYNC while not connected with my master");
        }
        policy.get().checkMayServeSync(ReplicaState.of(call.client()).options);
    }

    void sync(Call call, Optional<SyncPoint> wanted) {
        Client client = call.client();
        Connection connection = client.connection();
        if (client.role() != Client.Role.NORMAL || connection == null) {
            return;
        }
        if (failover.isRunning()) {
            throw new ErrorReply("NOMASTERLINK Can't SYNC while failing over");
        }
        checkMayServeSync(call);
        if (connection.mayHoldReplies(aof.acknowledgeablePosition())) {
            throw ErrorReply.err("SYNC and PSYNC are invalid with pending output");
        }
        connection.sendRepliesNow();
        client.becomeReplica();
        Replica replica = replication.accept(connection.link(), ReplicaState.of(client).options, wanted, client::close);
        ReplicaState.of(client).replica = replica;
        connection.listenWith(replica);
        policy.get().replicaAttached(ReplicaState.of(client).options);
    }
}
