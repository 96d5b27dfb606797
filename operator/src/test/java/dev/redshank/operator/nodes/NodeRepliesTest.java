package dev.redshank.operator.nodes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.DurabilityInfo.Quorum;
import dev.redshank.operator.topology.NodeView;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.SyncRefusal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The forms of CLUSTER NODES that are hard to stage on real servers. */
class NodeRepliesTest {
    private static final String A = "a".repeat(40);
    private static final String B = "b".repeat(40);
    private static final String C = "c".repeat(40);
    private static final String D = "d".repeat(40);
    private static final String INFO = "run_id:a\r\ncluster_state:ok\r\nused_memory:1\r\nmaxmemory:0\r\n";

    @Test
    void readsIpv6LostAddressesHandshakesAndOpenSlots() {
        NodeView view = NodeReplies.view(String.join(
                "\n",
                A + " fd00::1:6379@16379,me.svc myself,master - 0 0 7 connected 0-9 12 [5->-" + B + "] [20-<-" + B
                        + "]",
                B + " :0@0 master,fail,noaddr - 1 2 3 disconnected 20",
                C + " 10.0.0.3:6379@16379, slave,fail? " + A + " 1 2 7 connected",
                D + " 10.0.0.4:6379@16379 handshake - 0 0 0 disconnected"));

        assertThat(view.self()).isEqualTo(new PeerView(A, "fd00::1", null, 7, SlotSet.parse("0-9,12"), false));
        assertThat(view.hostname()).isEqualTo("me.svc");
        assertThat(view.peers().values())
                .containsExactly(
                        new PeerView(B, "", null, 3, SlotSet.parse("20"), true),
                        new PeerView(C, "10.0.0.3", A, 7, SlotSet.NONE, true));
        assertThat(view.handshakes()).containsExactly("10.0.0.4");
        assertThat(view.migrating()).isEqualTo(Map.of(5, B));
        assertThat(view.importing()).isEqualTo(Map.of(20, B));
    }

    @Test
    void readsWhyAReplicaDoesNotSync() {
        assertThat(NodeReplies.info(INFO).refusal()).isEqualTo(SyncRefusal.NONE);
        assertThat(NodeReplies.info(INFO + "master_sync_refusal:none\r\n").refusal())
                .isEqualTo(SyncRefusal.NONE);
        assertThat(NodeReplies.info(INFO + "master_sync_refusal:source_behind\r\n")
                        .refusal())
                .isEqualTo(new SyncRefusal(SyncRefusal.Cause.SOURCE_BEHIND, ""));
        assertThat(NodeReplies.info(INFO + "master_sync_refusal:apply_failed\r\nmaster_sync_failed_command:x\r\n")
                        .refusal())
                .isEqualTo(new SyncRefusal(SyncRefusal.Cause.APPLY_FAILED, "x"));
    }

    private static List<Quorum> quorums(String field) {
        return NodeReplies.info(INFO + "sync_replicas_term:1-a\nsync_replicas_state:ok\nsync_replicas_vouches:1\n"
                        + "sync_replicas_quorums:" + field)
                .durability()
                .quorums();
    }

    @Test
    void readsQuorumsWithAndWithoutZones() {
        assertThat(quorums("1,p,q 1,p,q,r,s/aA-a"))
                .containsExactly(
                        new Quorum(1, Set.of("p", "q"), 1, Map.of()),
                        new Quorum(1, Set.of("p", "q", "r", "s"), 2, Map.of("p", 'a', "q", 'A', "s", 'a')));
        assertThatThrownBy(() -> quorums("1,p,q/a")).hasMessage("not a quorum: 1,p,q/a");
    }

    @ParameterizedTest
    @CsvSource({"1, pr, true", "1, pq, false", "1, ps, false", "1, r, false", "2, pr, false", "2, prs, true"})
    void aMemberWithoutAZoneCountsOnlyAsACopy(int replicas, String holders, boolean commits) {
        assertThat(quorums(replicas + ",p,q,r,s/aab-").getFirst().canCommit(holders::contains))
                .isEqualTo(commits);
    }

    @Test
    void onlyARedshankThatReportsAZoneKnowsZones() {
        assertThat(NodeReplies.info(INFO + "redshank_version:1\r\navailability_zone:\r\n")
                        .zone())
                .contains("");
        assertThat(NodeReplies.info(INFO + "redshank_version:0.2.3\r\n").zone()).isEmpty();
        assertThat(NodeReplies.info(INFO + "availability_zone:a\r\n").zone()).isEmpty();
    }

    @Test
    void namesWhatIsMalformed() {
        assertThatThrownBy(() -> NodeReplies.view("hello")).hasMessage("not a line of CLUSTER NODES: hello");
        assertThatThrownBy(() -> NodeReplies.view("")).hasMessageContaining("no line for the node itself");
        assertThatThrownBy(() -> NodeReplies.view(A + " :1@2 myself,master - 0 0 0 connected 0-16384"))
                .hasMessage("not a range of slots: 0-16384");
    }
}
