package dev.redshank.feature.replication;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.StartupException;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.platform.Endpoint;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import java.util.List;
import java.util.Optional;

/** The commands that set up and report on replication. */
public final class ReplicationCommands implements Feature {
    private final SyncCommands sync;
    private final Replconf replconf;
    private final ReplicationRole role;
    private final ServerSettings serverSettings;
    private final ReplicationSettings replicationSettings;
    private final Replication replication;
    private final FailoverCommand failover;

    public ReplicationCommands(
            FailoverCommand failover,
            SyncCommands sync,
            Replconf replconf,
            ReplicationRole role,
            ServerSettings serverSettings,
            ReplicationSettings replicationSettings,
            Replication replication) {
        this.sync = sync;
        this.replconf = replconf;
        this.role = role;
        this.serverSettings = serverSettings;
        this.replicationSettings = replicationSettings;
        this.replication = replication;
        this.failover = failover;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        for (String name : List.of("replicaof", "slaveof")) {
            group.add(name, 3, this::replicaof)
                    .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.STALE, Flag.NO_ASYNC_LOADING)
                    .doc(
                            name.equals("slaveof") ? "1.0.0" : "5.0.0",
                            "Follows a primary, or becomes one.",
                            "(host port:int|NO ONE)");
        }
        group.add("role", 1, this::role)
                .flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.FAST)
                .acl(Category.ADMIN, Category.DANGEROUS)
                .doc("2.8.12", "Gives the node's role in replication.", "");
        group.add("replconf", -1, replconf::run)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.ALLOW_BUSY)
                .doc("3.0.0", "Carries facts between a replica and its primary.", "[option value] ...");
        Flag[] syncFlags = {Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING, Flag.NO_MULTI};
        group.add("sync", 1, call -> sync.sync(call, Optional.empty()))
                .flags(syncFlags)
                .doc("1.0.0", "Asks for a snapshot and the stream.", "");
        group.add("psync", -3, sync::psync)
                .flags(syncFlags)
                .doc("2.8.0", "Asks for the stream from an offset.", "replicationid offset:int [FAILOVER]");
        group.add("failover", -1, failover::run)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.STALE)
                .doc(
                        "6.2.0",
                        "Hands the primary's role to a replica, losing no write.",
                        "[TO host port:int [FORCE]] [ABORT] [TIMEOUT milliseconds:int]");
    }

    @Override
    public void start() {
        if (!serverSettings.isCluster()) {
            refuseZones();
            replicationSettings.replicaOf.get().ifPresent(replication::replicateFrom);
        }
        role.onFailoverSettled(failover::settled);
    }

    @Override
    public void tick() {
        replication.tick();
    }

    @Override
    public void resetClient(Client client) {
        role.clientClosed(client);
    }

    @Override
    public void describe(Info info) {
        replication.describe(info.in(Info.Section.REPLICATION));
        info.add(Info.Section.REPLICATION, "master_failover_state", failover.state());
        info.add(Info.Section.STATS, "total_net_repl_input_bytes", replication.receivedBytes());
        replication.replicas().describeStatistics(info.in(Info.Section.STATS));
    }

    @Override
    public void resetStatistics() {
        replication.replicas().resetStatistics();
    }

    /** Only the cluster bus tells a primary of its replicas' zones. */
    private void refuseZones() {
        String problem = "sync-replicas-zones 2 needs cluster mode";
        if (replicationSettings.needsTwoZones()) {
            throw new StartupException(problem);
        }
        replicationSettings.syncReplicasZones.onChange(() -> {
            if (replicationSettings.needsTwoZones()) {
                throw new InvalidValueException(problem);
            }
        });
    }

    private void replicaof(Call call) {
        if (serverSettings.isCluster()) {
            throw ErrorReply.err("REPLICAOF not allowed in cluster mode.");
        }
        if (failover.isRunning()) {
            throw ErrorReply.err("REPLICAOF not allowed while failing over.");
        }
        if (call.is(1, "no") && call.is(2, "one")) {
            replication.promote();
            call.reply().ok();
            return;
        }
        if (call.client().role() == Client.Role.REPLICA) {
            throw ErrorReply.err("Command is not valid when client is a replica.");
        }
        Endpoint primary = new Endpoint(call.text(1), (int) call.longArg(2, 0, 65535, "Invalid master port"));
        Upstream upstream = replication.upstream();
        if (upstream != null
                && upstream.primary().equals(primary)
                && !replication.guard().isRefusing()) {
            call.reply().simple("OK Already connected to specified master");
        } else {
            replication.guard().release();
            replication.replicateFrom(primary);
            call.reply().ok();
        }
    }

    private void role(Call call) {
        Upstream upstream = replication.upstream();
        long offset = replication.history().offset();
        if (upstream != null) {
            Endpoint primary = upstream.primary();
            ReplyTree.write(
                    call.reply(),
                    List.of(
                            "slave",
                            primary.host(),
                            primary.port(),
                            upstream.state(),
                            upstream.isLinkUp() ? offset : -1));
            return;
        }
        List<List<String>> replicas = replication.replicas().all().stream()
                .filter(replica -> replica.state() == Replica.State.ONLINE)
                .map(replica -> List.of(
                        replica.address().host(),
                        Integer.toString(replica.address().port()),
                        Long.toString(replica.ackedOffset())))
                .toList();
        ReplyTree.write(call.reply(), List.of("master", offset, replicas));
    }
}
