package dev.redshank.common.slots;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlotSetTest {
    private final SlotSet slots = SlotSet.parse("200,0-99");

    @Test
    void formatsWhatItParses() {
        assertThat(slots.format()).isEqualTo("0-99,200");
        assertThat(slots.size()).isEqualTo(101);
        assertThat(SlotSet.parse("")).isEqualTo(SlotSet.NONE);
        assertThat(SlotSet.ALL.format()).isEqualTo("0-16383");
    }

    @ParameterizedTest
    @ValueSource(strings = {"16384", "5-4", "-1", "1-", "a"})
    void refusesWhatIsNoRangeOfSlots(String text) {
        assertThatThrownBy(() -> SlotSet.parse(text)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void setOperationsLeaveTheirOperandsAlone() {
        SlotSet other = SlotSet.range(90, 110);

        assertThat(slots.plus(other).format()).isEqualTo("0-110,200");
        assertThat(slots.minus(other).format()).isEqualTo("0-89,200");
        assertThat(slots.intersection(other).format()).isEqualTo("90-99");
        assertThat(slots.first(3).format()).isEqualTo("0-2");
        slots.toBitSet().clear();
        assertThat(slots).isEqualTo(SlotSet.parse("0-99,200"));
    }
}
