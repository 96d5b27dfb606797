package dev.redshank.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.config.Config;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.platform.Clock;
import dev.redshank.type.builtin.BuiltInTypes;
import dev.redshank.type.string.StringType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DefragmenterTest {
    /** More than a table's segment holds, and than two levels of a sorted set's tree. */
    private static final int LARGE = 4500;

    @Test
    void aPassMovesEveryBlockOfEveryTypeInSmallSteps() {
        try (ScopedKeyspace store = new ScopedKeyspace()) {
            Set<Long> withoutData = store.allocator.liveBlocks();
            new RandomWrites(store, 1).fill(LARGE);
            Map<String, String> expected = contents(store);
            Defragmenter defragmenter = new Defragmenter(store.keyspace);
            Set<Long> unmoved = store.allocator.liveBlocks();

            defragmenter.begin();
            for (boolean more = true; more; ) {
                long before = defragmenter.mover().movedBlocks();
                more = defragmenter.step();
                assertThat(defragmenter.mover().movedBlocks() - before).isLessThan(200);
            }

            unmoved.retainAll(store.allocator.liveBlocks());
            assertThat(unmoved).isEqualTo(withoutData);
            assertThat(contents(store).equals(expected)).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void passesBetweenWritesChangeNeitherTheDataNorASnapshot(long seed) {
        try (ScopedKeyspace moving = new ScopedKeyspace();
                ScopedKeyspace still = new ScopedKeyspace()) {
            List<RandomWrites> writers = List.of(new RandomWrites(moving, seed), new RandomWrites(still, seed));
            writers.forEach(writer -> writer.fill(seed <= 2 ? LARGE / 2 : 300));
            Map<String, String> atSnapshot = contents(still);
            Map<String, String> saved = new HashMap<>();
            Snapshot snapshot = new Snapshot(
                    moving.keyspace,
                    (_, value) -> assertThat(saved.put(value.key().toString(), RandomWrites.describe(value)))
                            .isNull());
            Defragmenter defragmenter = new Defragmenter(moving.keyspace);
            SplittableRandom random = new SplittableRandom(seed);

            for (int pass = 0; pass < (seed <= 2 ? 3 : 30); pass++) {
                defragmenter.begin();
                while (defragmenter.step()) {
                    for (int i = random.nextInt(4); i > 0; i--) {
                        writers.forEach(RandomWrites::next);
                    }
                    if (random.nextInt(10) == 0) {
                        moving.inScope(snapshot::step);
                        moving.keyspace.reclaimer().step();
                    }
                }
            }
            moving.inScope(() -> {
                while (snapshot.step()) {}
            });

            assertThat(saved.equals(atSnapshot))
                    .as("the snapshot is the data at its start")
                    .isTrue();
            assertThat(contents(moving).equals(contents(still)))
                    .as("the data is that of a keyspace that never moved")
                    .isTrue();
        }
    }

    @Test
    void aPassSurvivesAFlushAtAnyStep() {
        try (ScopedKeyspace store = new ScopedKeyspace()) {
            RandomWrites writes = new RandomWrites(store, 1);
            Defragmenter defragmenter = new Defragmenter(store.keyspace);
            for (int steps = 0; steps < 40; steps++) {
                writes.fill(100);
                defragmenter.begin();
                for (int i = 0; i < steps; i++) {
                    defragmenter.step();
                }
                store.keyspace.database(0).flush(false);
                writes.fill(20);
                Map<String, String> expected = contents(store);
                while (defragmenter.step()) {}
                assertThat(contents(store)).isEqualTo(expected);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void onePassGivesBackWhatScatteredDeletionsLeft(boolean clusterMode) {
        SlabAllocator allocator = new SlabAllocator();
        OffHeapStorage storage = OffHeapStorage.of(
                BuiltInTypes.ALL, allocator, new StoreSettings(new Config()), Clock.system(), new SplittableRandom(1));
        Keyspace keyspace = new Keyspace(storage, clusterMode, KeyspaceListener.NONE, _ -> {});
        Database database = keyspace.database(0);
        for (int i = 0; i < 100_000; i++) {
            long scope = keyspace.openScope();
            database.create(storage.scratch().copy("key" + i), StringType.DEFINITION, 100 + i % 3 * 300);
            keyspace.closeScope(scope);
        }
        KeyScan.all(database, value -> {
            if (storage.random().nextInt(10) > 0) {
                database.delete(value);
            }
        });
        assertThat(allocator.compactor().reclaimableBytes()).isGreaterThan(30L << 20);

        Defragmenter defragmenter = new Defragmenter(keyspace);
        defragmenter.begin();
        while (defragmenter.step()) {}
        while (allocator.pages().releaseSpare() > 0) {}

        assertThat(allocator.compactor().reclaimableBytes()).isLessThan(2L << 20);
        assertThat(allocator.pages().reservedBytes()).isLessThan(allocator.usedBytes() + (6L << 20));
    }

    private static Map<String, String> contents(ScopedKeyspace store) {
        Map<String, String> contents = new HashMap<>();
        KeyScan.all(
                store.keyspace.database(0),
                value -> contents.put(value.key().toString(), RandomWrites.describe(value)));
        return contents;
    }
}
