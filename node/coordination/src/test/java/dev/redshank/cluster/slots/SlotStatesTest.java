package dev.redshank.cluster.slots;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.SlotMoves;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlotStatesTest {
    private static final NodeId PEER = new NodeId("a".repeat(NodeId.LENGTH));

    private final Topology replica = new Topology(new NodeId("b".repeat(NodeId.LENGTH)));
    private final SlotMoves migrating = replica.slots().migrating();

    @Test
    void theTextReadsBackAndUnknownWordsAreSkipped() {
        SlotStates states = new SlotStates(
                SlotSet.range(0, 99), Map.of(1, PEER, 2, PEER, 9, PEER), Map.of(50, PEER), SlotSet.range(7, 7));
        assertThat(states.text())
                .isEqualTo("scope=0-99 stale=7 migrating:" + PEER + "=1-2,9 importing:" + PEER + "=50");
        assertThat(SlotStates.parse(states.text() + " later=1")).isEqualTo(states);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "stale=1", "scope=", "scope=16384", "scope=2-1", "scope=1,", "scope=1 migrating:x=1"})
    void damagedTextIsRefused(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> SlotStates.parse(text));
    }

    @Test
    void aMoveToAnUnknownNodeOpensWhenThatIsMetUnlessItHasEnded() {
        SlotStates.parse("scope=1-2 migrating:" + PEER + "=1-2").applyTo(replica);
        SlotStates.parse("scope=2").applyTo(replica);
        assertThat(migrating.slots()).isEmpty();

        replica.add(PEER, NodeAddress.UNKNOWN);
        migrating.resolveIds(replica);
        assertThat(migrating.slots()).containsExactly(1);
    }
}
