package dev.redshank.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.type.zset.Boundary;
import dev.redshank.type.zset.SortedSetType;
import dev.redshank.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class SortedSetTest {
    private record Pair(String member, double score) {}

    private static final Comparator<Pair> ORDER =
            Comparator.comparingDouble(Pair::score).thenComparing(Pair::member);

    /** A sorted set and a plain list that are changed together. */
    private static final class Model {
        final SortedSetValue set;
        final SplittableRandom random;
        final List<Pair> sorted = new ArrayList<>();
        final Map<String, Pair> byName = new HashMap<>();
        final int names;
        final int scores;
        final Slice buffer;

        Model(StoreRig rig, Slice key, long seed, int names, int scores) {
            this.set = SortedSetValue.create(rig.database.create(key, SortedSetType.DEFINITION, 0));
            this.random = new SplittableRandom(seed);
            this.names = names;
            this.scores = scores;
            this.buffer = rig.keyspace.storage().scratch().allocate(Decimal.MAX_LENGTH);
        }

        /** Grows, shrinks to little, and grows again. */
        void run() {
            for (int addPercent : new int[] {90, 10, 70}) {
                for (int i = 0; i < 2 * names; i++) {
                    step(random.nextInt(100) < addPercent);
                }
                assertThat(pairs(set, 0, set.size(), false)).isEqualTo(sorted);
                int from = random.nextInt(sorted.size() + 1);
                removeRange(from, random.nextInt(from, sorted.size() + 1));
            }
            while (!sorted.isEmpty()) {
                check(sorted.getFirst().member());
                removeRange(0, Math.min(sorted.size(), random.nextInt(1, 200)));
            }
        }

        void step(boolean adds) {
            int number = random.nextInt(names);
            String name = number % 2 == 0 ? "m" + number : "" + number;
            Pair old = byName.remove(name);
            if (old != null) {
                sorted.remove(Collections.binarySearch(sorted, old, ORDER));
            }
            if (adds) {
                put(new Pair(name, random.nextInt(scores) / 4.0), old == null);
            } else {
                assertThat(set.remove(slice(name))).isEqualTo(old != null);
            }
            if (random.nextInt(names) < 200) {
                check(name);
            }
        }

        void put(Pair pair, boolean isNew) {
            if (isNew) {
                set.insert(slice(pair.member()), pair.score());
            } else {
                set.update(slice(pair.member()), pair.score());
            }
            byName.put(pair.member(), pair);
            sorted.add(~Collections.binarySearch(sorted, pair, ORDER), pair);
        }

        void removeRange(int from, int to) {
            set.removeRange(from, to);
            sorted.subList(from, to).forEach(pair -> byName.remove(pair.member()));
            sorted.subList(from, to).clear();
        }

        void check(String name) {
            Pair pair = byName.get(name);
            assertThat(set.size()).isEqualTo(sorted.size());
            assertThat(set.rank(slice(name)))
                    .isEqualTo(pair == null ? -1 : Collections.binarySearch(sorted, pair, ORDER));
            assertThat((Double) set.score(slice(name))).isEqualTo((Double) (pair == null ? Double.NaN : pair.score()));
            double score = random.nextInt(scores) / 4.0;
            assertThat(set.countBefore(new Boundary.Score(score, false))).isEqualTo(countBefore(new Pair("", score)));
            assertThat(set.countBefore(new Boundary.Score(score, true))).isEqualTo(countBefore(new Pair("~", score)));
            if (scores == 1) {
                assertThat(set.countBefore(new Boundary.Member(slice(name), true)))
                        .isEqualTo(countBefore(new Pair(name + "\0", 0)));
            }
            int from = random.nextInt(sorted.size() + 1);
            int to = Math.min(sorted.size(), from + random.nextInt(150));
            assertThat(pairs(set, from, to, false)).isEqualTo(sorted.subList(from, to));
            assertThat(pairs(set, from, to, true))
                    .isEqualTo(sorted.subList(from, to).reversed());
        }

        int countBefore(Pair absent) {
            return ~Collections.binarySearch(sorted, absent, ORDER);
        }

        Slice slice(String text) {
            buffer.put(0, text.getBytes(ISO_8859_1), 0, text.length());
            return buffer.part(0, text.length());
        }
    }

    @Property(tries = 6, seed = "1", shrinking = ShrinkingMode.OFF)
    void aSmallSetFollowsAModelInEitherLayout(@ForAll long seed, @ForAll boolean outgrowsItsPack) {
        followModel(seed, outgrowsItsPack ? 400 : 100);
    }

    @Property(tries = 2, seed = "2", shrinking = ShrinkingMode.OFF)
    void aTreeOfThreeLevelsFollowsAModel(@ForAll long seed) {
        followModel(seed, 12_000);
    }

    @Test
    void aLargeSetIsMeasuredCopiedAndFreedInSteps() {
        try (StoreRig rig = new StoreRig(false)) {
            long before = rig.allocator.usedBytes();
            fill(rig, 20_000);
            long used = rig.allocator.usedBytes() - before;
            rig.update("key", value -> {
                assertThat(value.bytes(0)).isCloseTo(used, withinPercentage(1));
                Value copy = rig.keyspace.copy(value, value.key());
                assertThat(pairs(new SortedSetValue(copy), 0, 20_000, false))
                        .isEqualTo(pairs(new SortedSetValue(value), 0, 20_000, false));
                rig.database.delete(value, true);
            });
            int steps = 0;
            while (rig.keyspace.reclaimer().step()) {
                steps++;
            }
            assertThat(steps).isGreaterThan(20);
        }
    }

    @Test
    void aScanReturnsEveryMemberOnce() {
        try (StoreRig rig = new StoreRig(false)) {
            fill(rig, 5000);
            rig.update("key", value -> {
                SortedSetValue set = new SortedSetValue(value);
                List<Pair> seen = new ArrayList<>();
                long cursor = 0;
                do {
                    cursor = set.scan(cursor, 100, (member, score) -> seen.add(new Pair(member.toString(), score)));
                } while (cursor != 0);
                seen.sort(ORDER);
                assertThat(seen).isEqualTo(pairs(set, 0, 5000, false));
            });
        }
    }

    private static void fill(StoreRig rig, int members) {
        rig.with("key", key -> {
            SortedSetValue set = SortedSetValue.create(rig.database.create(key, SortedSetType.DEFINITION, 0));
            for (int i = 0; i < members; i++) {
                set.insert(rig.keyspace.storage().scratch().decimal(i), -i);
            }
            return set;
        });
    }

    private static void followModel(long seed, int names) {
        for (int scores : new int[] {1, 50, 1_000_000}) {
            try (StoreRig rig = new StoreRig(false)) {
                rig.with("key", key -> {
                    new Model(rig, key, seed, names, scores).run();
                    return key;
                });
            }
        }
    }

    private static List<Pair> pairs(SortedSetValue set, int from, int to, boolean reverse) {
        List<Pair> pairs = new ArrayList<>();
        set.forEach(from, to, reverse, (member, score) -> pairs.add(new Pair(member.toString(), score)));
        return pairs;
    }
}
