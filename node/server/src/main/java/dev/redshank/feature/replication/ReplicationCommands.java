package dev.redshank.feature.replication;

import dev.redshank.config.StartupException;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.platform.Endpoint;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Replies;
import dev.redshank.server.Node;
import java.util.List;
import java.util.Optional;

/** The commands that set up and report on replication. */
public final class ReplicationCommands implements Feature {
    private final Node node;
    private final FailoverCommand failover;

    public ReplicationCommands(Node node) {
        this.node = node;
        this.failover = new FailoverCommand(node);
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
        group.add("replconf", -1, Replconf::run)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.ALLOW_BUSY)
                .doc("3.0.0", "Carries facts between a replica and its primary.", "[option value] ...");
        Flag[] sync = {Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING, Flag.NO_MULTI};
        group.add("sync", 1, call -> sync(call, Optional.empty()))
                .flags(sync)
                .doc("1.0.0", "Asks for a snapshot and the stream.", "");
        group.add("psync", -3, this::psync)
                .flags(sync)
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
        Optional<Endpoint> primary = node.settings().replication.replicaOf.get();
        if (node.settings().server.isCluster()) {
            node.settings().replication.replicaOf.omitFromRewrite();
            if (primary.isPresent()) {
                // CONFIG REWRITE wrote this line on a cluster's replicas up to release 0.2.3.
                String nodesFile = node.settings()
                        .config
                        .find("cluster-config-file")
                        .orElseThrow()
                        .text();
                if (node.settings().persistence.resolve(nodesFile).toFile().length() == 0) {
                    throw new StartupException("replicaof is not allowed in cluster mode; use CLUSTER REPLICATE");
                }
                node.log()
                        .warning("Ignoring replicaof: in cluster mode " + nodesFile
                                + " decides the role. CONFIG REWRITE removes the line");
                node.settings().replication.replicaOf.set(Optional.empty());
            }
        } else {
            primary.ifPresent(node.replication()::replicateFrom);
        }
        node.replicationRole().onFailoverSettled(failover::settled);
    }

    @Override
    public void resetClient(Client client) {
        node.replicationRole().clientClosed(client);
    }

    @Override
    public void describe(Info info) {
        node.replication().describe(info.in(Info.Section.REPLICATION));
        info.add(Info.Section.REPLICATION, "master_failover_state", failover.state());
        info.add(
                Info.Section.STATS,
                "total_net_repl_input_bytes",
                node.replication().receivedBytes());
        node.replication().replicas().describeStatistics(info.in(Info.Section.STATS));
    }

    @Override
    public void resetStatistics() {
        node.replication().replicas().resetStatistics();
    }

    private void replicaof(Call call) {
        if (node.settings().server.isCluster()) {
            throw ErrorReply.err("REPLICAOF not allowed in cluster mode.");
        }
        if (failover.isRunning()) {
            throw ErrorReply.err("REPLICAOF not allowed while failing over.");
        }
        if (call.is(1, "no") && call.is(2, "one")) {
            promote();
            call.reply().ok();
            return;
        }
        if (call.client().role() == Client.Role.REPLICA) {
            throw ErrorReply.err("Command is not valid when client is a replica.");
        }
        Endpoint primary = new Endpoint(call.text(1), (int) call.longArg(2, 0, 65535, "Invalid master port"));
        Upstream upstream = node.replication().upstream();
        if (upstream != null
                && upstream.primary().equals(primary)
                && !node.replication().guard().isRefusing()) {
            call.reply().simple("OK Already connected to specified master");
        } else {
            node.replication().guard().release();
            node.replication().replicateFrom(primary);
            call.reply().ok();
        }
    }

    private void role(Call call) {
        Upstream upstream = node.replication().upstream();
        long offset = node.replication().history().offset();
        if (upstream != null) {
            Endpoint primary = upstream.primary();
            Replies.write(
                    call.reply(),
                    List.of(
                            "slave",
                            primary.host(),
                            primary.port(),
                            upstream.state(),
                            upstream.isLinkUp() ? offset : -1));
            return;
        }
        List<List<String>> replicas = node.replication().replicas().all().stream()
                .filter(replica -> replica.state() == Replica.State.ONLINE)
                .map(replica -> List.of(
                        replica.address().host(),
                        Integer.toString(replica.address().port()),
                        Long.toString(replica.ackedOffset())))
                .toList();
        Replies.write(call.reply(), List.of("master", offset, replicas));
    }

    private void psync(Call call) {
        SyncPoint wanted = new SyncPoint(call.text(1), Math.max(-1, call.longArg(2)) - 1);
        if (call.is(3, "failover")) {
            if (!node.replication().isReplica() || node.settings().server.isCluster()) {
                throw ErrorReply.err("PSYNC FAILOVER can't be sent to a master.");
            }
            if (!wanted.id().equalsIgnoreCase(node.replication().history().id())) {
                throw ErrorReply.err("PSYNC FAILOVER replid must match my replid.");
            }
            promote();
        }
        sync(call, Optional.of(wanted));
    }

    private void promote() {
        node.replication().guard().checkMayBePromoted();
        node.replication().becomePrimary(true);
    }

    /** Throws while this node's data is not fit to be copied, or to be compared with a replica's. */
    static void checkMayServeSync(Call call) {
        Node node = call.node();
        Upstream upstream = node.replication().upstream();
        if (node.persistence().loading().isActive()) {
            throw new ErrorReply("LOADING Redis is loading the dataset in memory");
        }
        if (upstream != null && !upstream.isLinkUp()) {
            throw new ErrorReply("NOMASTERLINK Can't SYNC while not connected with my master");
        }
        node.cluster().checkMayServeSync(call.client().replication().options);
    }

    private void sync(Call call, Optional<SyncPoint> wanted) {
        Client client = call.client();
        Connection connection = client.connection();
        if (client.role() != Client.Role.NORMAL || connection == null) {
            return;
        }
        if (failover.isRunning()) {
            throw new ErrorReply("NOMASTERLINK Can't SYNC while failing over");
        }
        checkMayServeSync(call);
        if (connection.mayHoldReplies()) {
            throw ErrorReply.err("SYNC and PSYNC are invalid with pending output");
        }
        connection.sendRepliesNow();
        client.becomeReplica();
        client.replication().replica =
                node.replication().accept(connection.link(), client.replication().options, wanted, client::close);
        node.cluster().replicaAttached(client.replication().options);
    }
}
