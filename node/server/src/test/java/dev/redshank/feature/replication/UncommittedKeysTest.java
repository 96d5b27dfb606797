package dev.redshank.feature.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.Slice;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class UncommittedKeysTest {
    @Test
    void anUncommittedKeyIsNeverMissedAndOthersWaitOnlyAfterAnOverflow() {
        SplittableRandom random = new SplittableRandom(1);
        UncommittedKeys keys = new UncommittedKeys(0);
        Map<Integer, Long> written = new HashMap<>();
        long committed = 0;

        try (Buffer name = new Buffer(new CheckingAllocator())) {
            for (long turn = 1; turn <= 2000; turn++) {
                // Some turns overflow the queue.
                for (int left = random.nextInt(turn % 200 == 0 ? 4 * UncommittedKeys.MAX_WRITES : 100);
                        left > 0;
                        left--) {
                    int key = random.nextInt(50_000);
                    name.truncate(0);
                    Slice slice = name.appendDecimal(key).contents();
                    if (turn % 4 > 0 || random.nextBoolean()) {
                        keys.add(slice);
                        written.put(key, turn);
                    } else if (written.getOrDefault(key, 0L) > committed) {
                        assertThat(keys.offsetOf(slice)).isGreaterThanOrEqualTo(written.get(key));
                    } else if (turn % 200 > 20) {
                        assertThat(keys.offsetOf(slice)).isLessThanOrEqualTo(committed);
                    }
                }
                committed = Math.max(committed, turn - random.nextInt(10));
                keys.endTurn(turn, committed);
            }
        }
    }
}
