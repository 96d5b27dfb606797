package dev.redshank.operator.nodes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.NodeView;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.SyncRefusal;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The forms of CLUSTER NODES that are hard to stage on real servers. */
class NodeRepliesTest {
    private static final String A = "a".repeat(40);
    private static final String B = "b".repeat(40);
    private static final String C = "c".repeat(40);
    private static final String D = "d".repeat(40);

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
        String info = "run_id:a\r\ncluster_state:ok\r\nused_memory:1\r\nmaxmemory:0\r\n";
        assertThat(NodeReplies.info(info).refusal()).isEqualTo(SyncRefusal.NONE);
        assertThat(NodeReplies.info(info + "master_sync_refusal:none\r\n").refusal())
                .isEqualTo(SyncRefusal.NONE);
        assertThat(NodeReplies.info(info + "master_sync_refusal:source_behind\r\n")
                        .refusal())
                .isEqualTo(new SyncRefusal(SyncRefusal.Cause.SOURCE_BEHIND, ""));
        assertThat(NodeReplies.info(info + "master_sync_refusal:apply_failed\r\nmaster_sync_failed_command:x\r\n")
                        .refusal())
                .isEqualTo(new SyncRefusal(SyncRefusal.Cause.APPLY_FAILED, "x"));
    }

    @Test
    void namesWhatIsMalformed() {
        assertThatThrownBy(() -> NodeReplies.view("hello")).hasMessage("not a line of CLUSTER NODES: hello");
        assertThatThrownBy(() -> NodeReplies.view("")).hasMessageContaining("no line for the node itself");
        assertThatThrownBy(() -> NodeReplies.view(A + " :1@2 myself,master - 0 0 0 connected 0-16384"))
                .hasMessage("not a range of slots: 0-16384");
    }
}
