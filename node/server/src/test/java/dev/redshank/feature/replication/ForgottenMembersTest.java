package dev.redshank.feature.replication;

import static dev.redshank.rig.RigCluster.id;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** How a shard in durable mode goes on without a member that has been forgotten. */
class ForgottenMembersTest {
    private static final String DIRECTIVES = "cluster-enabled yes\ncluster-node-timeout 1000\nsync-replicas 1";

    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aDeposedPrimaryDoesNotCommitOnceItsSuccessorIsForgotten() {
        List<RigNode> nodes = shardOf(3);
        RigNode deposed = nodes.get(0);
        RigNode successor = nodes.get(1);
        List<RigNode> farSide = nodes.subList(1, 3);
        rig.faults().block((from, to, _, _) -> farSide.contains(from) != farSide.contains(to));
        attachTo(deposed);
        rig.await("the takeover", () -> "OK".equals(successor.call("CLUSTER FAILOVER TAKEOVER SAFE")));
        rig.await("a write", () -> "OK".equals(successor.call("SET k new")));

        String successorId = id(successor);
        successor.crash();
        deposed.client().run("CLUSTER FORGET " + successorId);
        rig.advance(3000);
        assertThat(deposed.call("SET k other")).isInstanceOf(ErrorLine.class);
    }

    @Test
    void aChangeOfQuorumEndsAlthoughTwoOfItsMembersAreForgottenAndThePrimaryIsNew() {
        List<RigNode> nodes = shardOf(2);
        RigNode first = nodes.getFirst();
        List<String> lost = new ArrayList<>(List.of(id(nodes.getLast())));
        nodes.getLast().crash();
        RigNode shortLived = attachTo(first);
        lost.add(id(shortLived));
        shortLived.crash();
        RigNode last = attachTo(first);

        first.crash();
        lost.forEach(id -> last.call("CLUSTER FORGET " + id));
        first.start();
        rig.await("a write", () -> "old".equals(last.call("SET k new GET")));
    }

    @Test
    void aReplicaThatMissedAForgetHearsOfItWhenItPrepares() {
        List<RigNode> nodes = shardOf(3);
        RigNode primary = nodes.getFirst();
        String lost = id(nodes.getLast());
        nodes.getLast().crash();
        RigNode newcomer = attachTo(primary);
        // A newcomer may know a member only from the quorum in its data.
        newcomer.crash();
        newcomer.write("nodes.conf", newcomer.read("nodes.conf").replaceAll("(?m)^" + lost + " .*\\n", ""));
        primary.client().run("CLUSTER FORGET " + lost);
        rig.advance(70_000);
        newcomer.start();
        rig.await("the sync", () -> "up".equals(newcomer.info("master_link_status")));
        assertThat(newcomer.read("nodes.conf")).doesNotContain("forgotten");

        newcomer.client().run("CLUSTER FAILOVER");

        rig.await("the ban", () -> newcomer.read("nodes.conf").contains("forgotten " + lost));
    }

    private List<RigNode> shardOf(int members) {
        List<RigNode> nodes = new RigCluster(rig, 1, members - 1, DIRECTIVES).nodes();
        rig.advance(2000);
        nodes.getFirst().client().run("SET k old");
        return nodes;
    }

    private RigNode attachTo(RigNode primary) {
        RigNode replica = rig.start(DIRECTIVES);
        replica.client().run("CLUSTER MEET 127.0.0.1 " + primary.port());
        rig.await("the meeting", () -> "OK".equals(replica.call("CLUSTER REPLICATE " + id(primary))));
        rig.await(
                "the sync",
                () -> "1".equals(replica.info("sync_replicas_vouches"))
                        && "up".equals(replica.info("master_link_status")));
        rig.advance(500);
        return replica;
    }
}
