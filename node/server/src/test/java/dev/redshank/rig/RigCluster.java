package dev.redshank.rig;

import dev.redshank.common.slots.SlotSet;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A cluster in a {@link Rig}, with its slots spread evenly and every replica in sync. */
public final class RigCluster {
    private final Rig rig;
    private final List<RigNode> nodes = new ArrayList<>();
    private final String[] directives;
    private final int shards;

    /** The node timeout is two seconds unless the directives say otherwise. */
    public RigCluster(Rig rig, int shards, int replicasPerShard, String... directives) {
        this.rig = rig;
        this.shards = shards;
        this.directives = Stream.concat(
                        Stream.of("cluster-enabled yes", "cluster-node-timeout 2000"), Stream.of(directives))
                .toArray(String[]::new);
        for (int i = 0; i < shards * (1 + replicasPerShard); i++) {
            add();
        }
        for (int shard = 0; shard < shards; shard++) {
            primary(shard).client().run("CLUSTER ADDSLOTSRANGE " + firstSlot(shard) + " " + (firstSlot(shard + 1) - 1));
        }
        for (int i = shards; i < nodes.size(); i++) {
            nodes.get(i).client().run("CLUSTER REPLICATE " + id(primary(i % shards)));
        }
        for (RigNode replica : nodes.subList(shards, nodes.size())) {
            rig.await("a replica to sync", () -> "up".equals(replica.info("master_link_status")));
        }
        awaitOk();
    }

    public static String id(RigNode node) {
        return node.client().text("CLUSTER MYID");
    }

    /** A field of CLUSTER INFO. */
    public static String info(RigNode node, String field) {
        return node.client().field("CLUSTER INFO", field);
    }

    /** Starts an empty primary, and waits until it and the others know each other. */
    public RigNode add() {
        RigNode node = rig.start(directives);
        nodes.forEach(other -> node.client().run("CLUSTER MEET 127.0.0.1 " + other.port()));
        nodes.add(node);
        rig.await(
                "the nodes to meet",
                () -> running().allMatch(each -> {
                    String lines = each.client().text("CLUSTER NODES");
                    return lines.lines().count() == nodes.size() && !lines.contains("handshake");
                }));
        return node;
    }

    public List<RigNode> nodes() {
        return List.copyOf(nodes);
    }

    /** The node that began as the shard's primary. */
    public RigNode primary(int shard) {
        return nodes.get(shard);
    }

    /** A node that began as one of the shard's replicas. */
    public RigNode replica(int shard, int index) {
        return nodes.get(shards * (1 + index) + shard);
    }

    /** A hash tag, such as {@code {12}}, for keys in a slot that the shard began with. */
    public String tagOf(int shard) {
        for (int i = 0; ; i++) {
            long slot = running().findFirst().orElseThrow().client().number("CLUSTER KEYSLOT " + i);
            if (slot >= firstSlot(shard) && slot < firstSlot(shard + 1)) {
                return "{" + i + "}";
            }
        }
    }

    public void awaitOk() {
        rig.await("the cluster to be up", () -> running().allMatch(node -> "ok".equals(info(node, "cluster_state"))));
    }

    private Stream<RigNode> running() {
        return nodes.stream().filter(RigNode::isRunning);
    }

    private int firstSlot(int shard) {
        return SlotSet.SLOT_COUNT * shard / shards;
    }
}
