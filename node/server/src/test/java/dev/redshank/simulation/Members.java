package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.NodesWriter;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The nodes of a simulated cluster. As an administrator would, it brings new ones in and has lost ones forgotten. */
final class Members {
    private static final int REVIEW_INTERVAL_MS = 100;

    private final Rig rig;
    private final Shape shape;
    private final List<Member> all = new ArrayList<>();
    private final Map<RigNode, Member> byNode = new HashMap<>();
    private final List<Member> joining = new ArrayList<>();
    private final List<NodeId> lost = new ArrayList<>();

    /** The cluster forms as the rig runs. The first member of each shard becomes its primary. */
    Members(Rig rig, Shape shape, RandomGenerator random) {
        this.rig = rig;
        this.shape = shape;
        int shards = shape.shards().size();
        for (int shard = 0; shard < shards; shard++) {
            Member primary = start(shard, "a");
            primary.tell("CLUSTER SET-CONFIG-EPOCH " + (shard + 1));
            primary.tell("CLUSTER ADDSLOTSRANGE " + firstSlot(shard) + " " + (firstSlot(shard + 1) - 1));
        }
        for (int shard = 0; shard < shards; shard++) {
            for (int i = 0; i < shape.shards().get(shard).replicas(); i++) {
                joining.add(start(shard, i == 0 ? "b" : pick(random, List.of("a", "b", "c"))));
            }
        }
        rig.advance(1);
        all.forEach(this::introduce);
        review();
    }

    List<Member> all() {
        return Collections.unmodifiableList(all);
    }

    List<Member> ofShard(int shard) {
        return all.stream().filter(member -> member.shard() == shard).toList();
    }

    /** Null for a node that is still starting for the first time. */
    Member of(RigNode node) {
        return byNode.get(node);
    }

    /** The members that have been replaced as well. */
    Stream<Member> everStarted() {
        return byNode.values().stream();
    }

    int firstSlot(int shard) {
        return SlotSet.SLOT_COUNT * shard / shape.shards().size();
    }

    /** Starts a new node in the place of one that has stopped for good. */
    Member replace(Member gone) {
        all.remove(gone);
        joining.remove(gone);
        joining.add(start(gone.shard(), gone.zone()));
        return joining.getLast();
    }

    void forget(Member gone) {
        lost.add(gone.id());
    }

    private Member start(int shard, String zone) {
        RigNode node = rig.create(shape.directives(shard, zone)).withSlabs();
        node.start();
        node.setDiskDelay(shape.diskDelayMicros());
        Topology topology = node.process().cluster().topology().orElseThrow();
        // A node that crashed before it had written nodes.conf would come back under another id.
        node.write("nodes.conf", new NodesWriter(topology, 0).file());
        all.add(new Member(node, topology.myself().id(), shard, zone));
        byNode.put(node, all.getLast());
        return all.getLast();
    }

    private void review() {
        rig.after(REVIEW_INTERVAL_MS, this::review);
        for (Member member : all) {
            if (member.isUp()) {
                lost.stream()
                        .filter(id -> member.topology().find(id) != null)
                        .forEach(id -> member.tell("CLUSTER FORGET " + id));
            }
        }
        joining.removeIf(member -> member.isUp()
                && member.leadership().copy().isCaughtUp()
                && !member.topology().myself().isPrimary());
        joining.stream()
                .filter(member -> member.isUp() && member.topology().myself().isPrimary() && !member.isPrimary())
                .forEach(this::attach);
    }

    private void attach(Member newcomer) {
        for (Member member : ofShard(newcomer.shard())) {
            ClusterMember view = newcomer.topology().find(member.id());
            if (view != null && view.isVoter()) {
                newcomer.tell("CLUSTER REPLICATE " + member.id());
                return;
            }
        }
        introduce(newcomer);
    }

    private void introduce(Member newcomer) {
        all.stream()
                .takeWhile(member -> !member.equals(newcomer))
                .filter(member -> newcomer.topology().find(member.id()) == null)
                .forEach(member ->
                        newcomer.tell("CLUSTER MEET 127.0.0.1 " + member.node().port()));
    }
}
