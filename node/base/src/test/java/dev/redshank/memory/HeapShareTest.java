package dev.redshank.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HeapShareTest {
    @Test
    void thePartsHaveALimitEachAndALimitTogether() {
        HeapShare whole = HeapShare.forClients();
        List<HeapShare> parts = Stream.generate(whole::part).limit(5).toList();

        parts.getFirst().take(HeapShare.LIMIT_BYTES);
        assertThat(parts.getFirst().hasRoomFor(1)).isFalse();
        assertThat(parts.getLast().hasRoomFor(HeapShare.LIMIT_BYTES)).isTrue();

        parts.subList(1, 4).forEach(part -> part.take(HeapShare.LIMIT_BYTES));
        assertThat(parts.getLast().hasRoomFor(1)).isFalse();

        parts.getFirst().giveBackAll();
        assertThat(parts.getLast().hasRoomFor(HeapShare.LIMIT_BYTES)).isTrue();
    }
}
