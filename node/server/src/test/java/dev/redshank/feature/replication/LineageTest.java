package dev.redshank.feature.replication;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

class LineageTest {
    /** A copy as it really is: each of its writes takes one offset, and is unique. */
    private record Copy(Lineage lineage, List<Integer> writes) {
        boolean has(Copy other, int count) {
            return writes.size() >= count && writes.subList(0, count).equals(other.writes.subList(0, count));
        }
    }

    @Test
    void aCopyHoldsExactlyTheWritesThatItHas() {
        for (int seed = 0; seed < 200; seed++) {
            List<Copy> copies = randomCopies(new SplittableRandom(seed));
            for (Copy source : copies) {
                for (Copy replica : copies) {
                    for (int write = 1; write <= replica.writes.size(); write++) {
                        assertThat(source.lineage.holds(source.writes.size(), replica.lineage, write))
                                .as("seed %d: %s holds write %d of %s", seed, source, write, replica)
                                .isEqualTo(source.has(replica, write));
                    }
                }
            }
        }
    }

    @Test
    void onlyWhatCameAfterThePartingCounts() {
        Lineage elected = Lineage.of(id(1), 0).branch(id(2), 10, Lineage.Origin.ELECTION);
        Lineage restarted = elected.branch(id(3), 20, Lineage.Origin.START);

        assertThat(restarted.originsSince(elected)).containsExactly(Lineage.Origin.START);
        assertThat(restarted.originsSince(Lineage.of(id(1), 0))).contains(Lineage.Origin.ELECTION);
    }

    @Test
    void theLongestSummaryFitsAnAnnotationAndReadsBack() {
        long most = 999_999_999_999_999_999L;
        Lineage lineage = Lineage.of(id(0), most);
        for (int i = 1; i < 2 * Lineage.MAX_SEGMENTS; i++) {
            lineage = lineage.branch(id(i), most, Lineage.Origin.values()[i % 3]);
        }
        HistorySummary summary = new HistorySummary(most, most, most, id(0) + "-" + most, lineage);

        assertThat(summary.text()).hasSizeLessThan(1000);
        assertThat(HistorySummary.parse(summary.text())).contains(summary);
        assertThat(HistorySummary.parse(summary.text() + "," + id(99) + ":1:s")).isEmpty();
    }

    /** Each starts empty or from a part of an earlier one, as from an old file or a lagging replica, and then writes. */
    private static List<Copy> randomCopies(RandomGenerator random) {
        List<Copy> copies = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            List<Integer> writes = new ArrayList<>();
            Lineage lineage = Lineage.of(id(i), 0);
            if (i > 0 && random.nextInt(5) > 0) {
                Copy parent = copies.get(random.nextInt(i));
                writes.addAll(parent.writes.subList(0, random.nextInt(parent.writes.size() + 1)));
                lineage = parent.lineage.branch(id(i), writes.size(), Lineage.Origin.START);
            }
            for (int left = random.nextInt(4); left > 0; left--) {
                writes.add(10 * i + left);
            }
            copies.add(new Copy(lineage, writes));
        }
        return copies;
    }

    private static String id(int number) {
        return "%040x".formatted(number);
    }
}
