package dev.redshank.feature.cluster;

import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.engine.Call;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.replication.SyncGuard;
import dev.redshank.resp.ErrorReply;

/** The CLUSTER subcommands that change who is in the cluster, and in which role. */
final class MembershipCommands {
    private final SyncGuard guard;

    MembershipCommands(SyncGuard guard) {
        this.guard = guard;
    }

    void register(ClusterTable table) {
        table.change("meet", -4, MembershipCommands::meet)
                .doc(
                        "3.0.0",
                        "Connects to another node, or to a known one at a new address.",
                        "ip port:int [cluster-bus-port:int]");
        table.change("forget", 3, (call, cluster) -> cluster.administer(call, admin -> admin.forget(call.text(2))))
                .doc("3.0.0", "Removes a node from the cluster.", "node-id");
        table.change("replicate", -3, MembershipCommands::replicate)
                .doc("3.0.0", "Makes this node a replica of a primary.", "(node-id [FORCE]|NO ONE)");
        table.change("failover", -2, this::failover)
                .doc("3.0.0", "Makes this replica take over from its primary.", "[FORCE|TAKEOVER] [SAFE]");
        table.add("lease", 3, MembershipCommands::lease)
                .flags(Flag.ADMIN)
                .doc("7.2.0", "Lets the only primary serve although its replicas do not answer.", "clock:int");
        table.add("reset", -2, MembershipCommands::reset)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING)
                .doc("3.0.0", "Makes this node forget its cluster.", "[HARD|SOFT]");
        table.change(
                        "set-config-epoch",
                        3,
                        (call, cluster) -> cluster.administer(call, admin -> admin.setConfigEpoch(call.longArg(2))))
                .doc("3.0.0", "Sets the epoch of a new node.", "config-epoch:int");
        table.change("bumpepoch", 2, MembershipCommands::bumpEpoch)
                .tips("nondeterministic_output")
                .doc("3.0.0", "Gives this node the highest epoch, without a vote.", "");
        table.change(
                        "saveconfig",
                        2,
                        (call, cluster) ->
                                cluster.administer(call, _ -> cluster.topology().touch()))
                .doc("3.0.0", "Writes the cluster configuration file.", "");
    }

    private static void meet(Call call, RunningCluster cluster) {
        if (call.count() > 5) {
            throw call.subcommandSyntax();
        }
        long port = call.longArg(3, "Invalid base port specified: " + call.text(3));
        long busPort = call.count() == 5
                ? call.longArg(4, "Invalid bus port specified: " + call.text(4))
                : port + NodeAddress.BUS_PORT_OFFSET;
        NodeAddress address = IpLiterals.normalize(call.text(2))
                .filter(_ -> isPort(port) && isPort(busPort))
                .map(ip -> new NodeAddress(ip, (int) port, (int) busPort))
                .orElseThrow(
                        () -> ErrorReply.err("Invalid node address specified: " + call.text(2) + ":" + call.text(3)));
        cluster.administer(call, admin -> admin.meet(address));
    }

    private static boolean isPort(long number) {
        return number > 0 && number <= NodeAddress.MAX_PORT;
    }

    private static void replicate(Call call, RunningCluster cluster) {
        if (call.count() == 4 && call.is(2, "no") && call.is(3, "one")) {
            cluster.administer(call, ClusterAdmin::leaveShard);
            return;
        }
        boolean force = call.count() == 4 && call.is(3, "force");
        if (call.count() > 3 && !force) {
            throw ErrorReply.wrongArity("cluster|replicate");
        }
        cluster.administer(call, admin -> admin.replicate(call.text(2), force));
    }

    private void failover(Call call, RunningCluster cluster) {
        // A Valkey primary that is stopping names its successor in the replication stream.
        boolean named =
                call.count() == 5 && call.is(3, "replicaid") && call.client().mustBeObeyed();
        if (named && !call.text(4).equals(cluster.topology().myself().id().text())) {
            call.reply().ok();
            return;
        }
        boolean safe = call.count() == 4 && call.is(2, "takeover") && call.is(3, "safe");
        if (call.count() > 3 && !named && !safe) {
            throw call.subcommandSyntax();
        }
        ManualFailover.Mode mode = call.count() == 2
                ? ManualFailover.Mode.PLAIN
                : switch (call.keyword(2)) {
                    case "force" -> ManualFailover.Mode.FORCE;
                    case "takeover" -> safe ? ManualFailover.Mode.SAFE_TAKEOVER : ManualFailover.Mode.TAKEOVER;
                    default -> throw ErrorReply.syntax();
                };
        guard.checkMayBePromoted();
        cluster.administer(call, admin -> admin.failover(mode));
    }

    private static void lease(Call call, RunningCluster cluster) {
        long clockMs = call.longArg(2);
        cluster.administer(call, admin -> admin.grantLease(clockMs));
    }

    private static void reset(Call call, RunningCluster cluster) {
        if (call.count() > 3) {
            throw call.subcommandSyntax();
        }
        if (call.count() == 3 && !call.is(2, "hard") && !call.is(2, "soft")) {
            throw ErrorReply.syntax();
        }
        cluster.administer(call, admin -> admin.reset(call.is(2, "hard")));
    }

    private static void bumpEpoch(Call call, RunningCluster cluster) {
        ClusterMember myself = cluster.topology().myself();
        long before = myself.configEpoch();
        cluster.administer(
                call,
                admin -> admin.slots().bumpEpoch(),
                reply -> reply.simple((myself.configEpoch() == before ? "STILL " : "BUMPED ") + myself.configEpoch()));
    }
}
