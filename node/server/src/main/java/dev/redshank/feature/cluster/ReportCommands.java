package dev.redshank.feature.cluster;

import static java.util.Objects.requireNonNull;

import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.core.MessageCounts;
import dev.redshank.cluster.membership.Handshakes;
import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.cluster.migration.MoveJobs;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodesWriter;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.Call;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The CLUSTER subcommands that describe nodes and links to administrators. */
final class ReportCommands {
    private ReportCommands() {}

    static void register(ClusterTable table) {
        table.report("info", 2, ReportCommands::info).doc("3.0.0", "Returns the state of the cluster.", "");
        table.report("nodes", 2, ReportCommands::nodes).doc("3.0.0", "Returns a line for each known node.", "");
        table.report("links", 2, ReportCommands::links).doc("7.0.0", "Returns the bus links to and from peers.", "");
        table.add(
                        "myid",
                        2,
                        (call, cluster) -> call.reply()
                                .bulk(cluster.topology().myself().id().text()))
                .flags(Flag.LOADING)
                .doc("3.0.0", "Returns this node's id.", "");
        table.report(
                        "myshardid",
                        2,
                        (call, cluster) -> call.reply()
                                .bulk(cluster.topology().myself().shardId().text()))
                .doc("7.2.0", "Returns the id of this node's shard.", "");
        table.report("replicas", 3, ReportCommands::replicas)
                .flags(Flag.ADMIN)
                .doc("5.0.0", "Returns a line for each replica of a primary.", "node-id");
        table.report("slaves", 3, ReportCommands::replicas)
                .flags(Flag.ADMIN)
                .doc("3.0.0", "The older name of CLUSTER REPLICAS.", "node-id");
        table.report(
                        "count-failure-reports",
                        3,
                        (call, cluster) -> call.reply()
                                .integer(member(call, cluster)
                                        .contact()
                                        .failureReports
                                        .size()))
                .flags(Flag.ADMIN)
                .doc("3.0.0", "Returns how many primaries say that a node is down.", "node-id");
    }

    private static void info(Call call, RunningCluster cluster) {
        StringBuilder text = new StringBuilder();
        infoFields(cluster)
                .forEach((name, value) ->
                        text.append(name).append(':').append(value).append("\r\n"));
        call.reply().text(text.toString());
    }

    static Map<String, Object> infoFields(RunningCluster cluster) {
        ClusterProtocol protocol = cluster.protocol();
        Topology topology = cluster.topology();
        int suspected = countSlots(topology, member -> member.isSuspected());
        int failed = countSlots(topology, ClusterMember::isFailed);
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("cluster_state", protocol.isOk() ? "ok" : "fail");
        fields.put("cluster_slots_assigned", topology.slots().assignedCount());
        fields.put("cluster_slots_ok", topology.slots().assignedCount() - suspected - failed);
        fields.put("cluster_slots_pfail", suspected);
        fields.put("cluster_slots_fail", failed);
        fields.put("cluster_nodes_pfail", countPeers(topology, ClusterMember::isSuspected));
        fields.put("cluster_nodes_fail", countPeers(topology, ClusterMember::isFailed));
        fields.put("cluster_voting_nodes_pfail", countPeers(topology, peer -> peer.isVoter() && peer.isSuspected()));
        fields.put("cluster_voting_nodes_fail", countPeers(topology, peer -> peer.isVoter() && peer.isFailed()));
        fields.put(
                "cluster_known_nodes",
                topology.members().size() + protocol.handshakes().size());
        fields.put("cluster_size", topology.voterCount());
        fields.put("cluster_current_epoch", topology.currentEpoch());
        fields.put("cluster_my_epoch", topology.primaryOrSelf(topology.myself()).configEpoch());
        fields.put("cluster_links_unproved", cluster.driver().transport().unprovedLinks());
        if (cluster.usesLease()) {
            long nowMs = cluster.localState().nowMs();
            long endsAtMs = protocol.leaseEndsAtMs();
            fields.put("cluster_lease_clock", nowMs);
            fields.put("cluster_lease_left_ms", endsAtMs == Long.MAX_VALUE ? -1 : Math.max(0, endsAtMs - nowMs));
        }
        MoveJobs jobs = protocol.moves().jobs();
        fields.put("cluster_slot_migrations_running", jobs.running().size());
        fields.put("cluster_slot_migrations_succeeded", jobs.countEnded(MoveJob.State.SUCCESS));
        fields.put("cluster_slot_migrations_failed", jobs.countEnded(MoveJob.State.FAILED));
        addCounts(fields, protocol.sent(), "sent");
        addCounts(fields, protocol.received(), "received");
        fields.put(
                "total_cluster_links_buffer_limit_exceeded",
                cluster.driver().transport().overflows());
        return fields;
    }

    private static long countPeers(Topology topology, Predicate<ClusterMember> condition) {
        return topology.peers().stream().filter(condition).count();
    }

    private static int countSlots(Topology topology, Predicate<ClusterMember> ownerCondition) {
        return topology.peers().stream()
                .filter(ownerCondition)
                .mapToInt(ClusterMember::slotCount)
                .sum();
    }

    private static void addCounts(Map<String, Object> fields, MessageCounts counts, String direction) {
        for (MessageType type : MessageType.values()) {
            if (counts.of(type) > 0) {
                fields.put("cluster_stats_messages_" + type.label() + "_" + direction, counts.of(type));
            }
        }
        fields.put("cluster_stats_messages_" + direction, counts.total());
    }

    private static void nodes(Call call, RunningCluster cluster) {
        Function<ClusterMember, String> lines = lines(call, cluster);
        StringBuilder text = new StringBuilder();
        cluster.topology()
                .members()
                .forEach(member -> text.append(lines.apply(member)).append('\n'));
        for (Handshakes.Pending pending : cluster.protocol().handshakes()) {
            text.append(pending.id()).append(' ').append(pending.address()).append(" handshake - 0 0 0 ");
            text.append(pending.isConnected() ? "connected\n" : "disconnected\n");
        }
        call.reply().text(text.toString());
    }

    private static void replicas(Call call, RunningCluster cluster) {
        ClusterMember primary = member(call, cluster);
        if (!primary.isPrimary()) {
            throw ErrorReply.err("The specified node is not a master");
        }
        call.reply()
                .bulks(cluster.topology().replicasOf(primary).stream()
                        .map(lines(call, cluster))
                        .toList());
    }

    private static Function<ClusterMember, String> lines(Call call, RunningCluster cluster) {
        NodesWriter writer = cluster.protocol().nodesWriter();
        ClientView view = cluster.router().viewOf(call.client());
        return member -> writer.line(member, view.location(member));
    }

    private static ClusterMember member(Call call, RunningCluster cluster) {
        ClusterMember member = cluster.topology().named(call.text(2));
        if (member == null) {
            throw ErrorReply.err("Unknown node " + call.text(2));
        }
        return member;
    }

    private static void links(Call call, RunningCluster cluster) {
        List<BusLink> links = cluster.topology().peers().stream()
                .flatMap(peer -> Stream.concat(
                        Stream.ofNullable(peer.contact().outbound), Stream.ofNullable(peer.contact().inbound)))
                .toList();
        ReplyWriter reply = call.reply();
        reply.array(links.size());
        for (BusLink link : links) {
            long unsent = cluster.driver().transport().unsentBytes(link);
            new MapReply()
                    .add("direction", link.isInbound() ? "from" : "to")
                    .add("node", requireNonNull(link.peer()).id().text())
                    .add(
                            "create-time",
                            link.createdAtMs() + cluster.localState().unixOffsetMs())
                    .add("events", unsent > 0 ? "rw" : "r")
                    .add("send-buffer-allocated", unsent)
                    .add("send-buffer-used", unsent)
                    .writeTo(reply);
        }
    }
}
