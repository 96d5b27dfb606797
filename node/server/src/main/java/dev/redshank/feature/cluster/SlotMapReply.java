package dev.redshank.feature.cluster;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.resp.ReplyWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** CLUSTER SLOTS and CLUSTER SHARDS, from which clients learn where to send each key. */
final class SlotMapReply {
    private record Stretch(SlotSet.Range range, ClusterMember owner) {}

    private final ReplyWriter reply;
    private final RunningCluster cluster;
    private final Topology topology;
    private final ClientView view;

    private SlotMapReply(Call call, RunningCluster cluster) {
        this.reply = call.reply();
        this.cluster = cluster;
        this.topology = cluster.topology();
        this.view = cluster.router().viewOf(call.client());
    }

    static void register(ClusterTable table) {
        table.report("slots", 2, (call, cluster) -> new SlotMapReply(call, cluster).slots())
                .doc("3.0.0", "Returns each range of slots with the nodes that serve it.", "");
        table.report("shards", 2, (call, cluster) -> new SlotMapReply(call, cluster).shards())
                .doc("7.0.0", "Returns each shard with its slots and nodes.", "");
    }

    private void slots() {
        List<Stretch> stretches = topology.members().stream()
                .flatMap(owner -> owner.slots().ranges().stream().map(range -> new Stretch(range, owner)))
                .sorted(Comparator.comparingInt(stretch -> stretch.range.first()))
                .toList();
        Map<ClusterMember, List<ClusterMember>> readable = new HashMap<>();
        reply.array(stretches.size());
        for (Stretch stretch : stretches) {
            List<ClusterMember> replicas = readable.computeIfAbsent(stretch.owner, this::readableReplicas);
            reply.array(3L + replicas.size());
            reply.integer(stretch.range.first());
            reply.integer(stretch.range.last());
            slotNode(stretch.owner);
            replicas.forEach(this::slotNode);
        }
    }

    private List<ClusterMember> readableReplicas(ClusterMember primary) {
        return topology.replicasOf(primary).stream()
                .filter(replica -> health(replica).equals("online"))
                .sorted(Comparator.comparing(replica -> replica.id().text()))
                .toList();
    }

    private void slotNode(ClusterMember member) {
        ClusterSettings.EndpointType endpointType = view.endpointType(member);
        reply.array(4);
        if (endpointType == ClusterSettings.EndpointType.UNKNOWN_ENDPOINT) {
            reply.nil();
        } else {
            reply.bulk(view.endpoint(member));
        }
        reply.integer(view.port(member));
        reply.bulk(member.id().text());
        boolean otherHostname = endpointType != ClusterSettings.EndpointType.HOSTNAME
                && !view.hostname(member).isEmpty();
        new MapReply()
                .addIf(endpointType != ClusterSettings.EndpointType.IP, "ip", view.ip(member))
                .addIf(otherHostname, "hostname", view.hostname(member))
                .writeTo(reply);
    }

    private void shards() {
        Map<NodeId, ClusterMember> owners = new HashMap<>();
        topology.members().stream().filter(ClusterMember::isVoter).forEach(owner -> owners.put(owner.shardId(), owner));
        Map<ClusterMember, List<ClusterMember>> shards = new LinkedHashMap<>();
        for (ClusterMember member : topology.members()) {
            // A primary that was replaced while it was down is still part of its shard.
            ClusterMember head = topology.primaryOrSelf(member);
            ClusterMember leader =
                    head.isFailed() && !head.isVoter() ? owners.getOrDefault(head.shardId(), head) : head;
            List<ClusterMember> nodes = shards.computeIfAbsent(leader, _ -> new ArrayList<>());
            nodes.add(member.equals(leader) ? 0 : nodes.size(), member);
        }
        reply.array(shards.size());
        shards.forEach(this::shard);
    }

    private void shard(ClusterMember leader, List<ClusterMember> nodes) {
        List<SlotSet.Range> ranges = leader.slots().ranges();
        reply.map(2);
        reply.bulk("slots");
        reply.array(2L * ranges.size());
        for (SlotSet.Range range : ranges) {
            reply.integer(range.first());
            reply.integer(range.last());
        }
        reply.bulk("nodes");
        reply.array(nodes.size());
        nodes.forEach(this::shardNode);
    }

    private void shardNode(ClusterMember member) {
        new MapReply()
                .add("id", member.id().text())
                .addUnlessZero("port", view.port(member, false))
                .addUnlessZero("tls-port", view.port(member, true))
                .add("ip", view.ip(member))
                .add("endpoint", view.endpoint(member))
                .addIf(!view.hostname(member).isEmpty(), "hostname", view.hostname(member))
                .add("role", member.isPrimary() ? "master" : "replica")
                .add("replication-offset", offset(member))
                .add("health", health(member))
                .writeTo(reply);
    }

    private String health(ClusterMember member) {
        if (member.isFailed()) {
            return "fail";
        }
        return !member.isPrimary() && offset(member) == 0 ? "loading" : "online";
    }

    private long offset(ClusterMember member) {
        return topology.isMyself(member) ? cluster.protocol().advertisedOffset() : member.contact().replicationOffset;
    }
}
