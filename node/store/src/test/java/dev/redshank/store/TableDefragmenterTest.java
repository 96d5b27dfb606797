package dev.redshank.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.config.Config;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.platform.Clock;
import dev.redshank.type.builtin.BuiltInTypes;
import dev.redshank.type.string.StringType;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On the real allocator, since only its gaps start a pass. */
class TableDefragmenterTest {
    private static final int KEYS = 600_000;
    private static final long MEGABYTE = 1 << 20;

    private final SlabAllocator allocator = new SlabAllocator();
    private final OffHeapStorage storage = OffHeapStorage.of(
            BuiltInTypes.ALL, allocator, new StoreSettings(new Config()), Clock.system(), new SplittableRandom(1));
    private final Keyspace keyspace = new Keyspace(storage, true, KeyspaceListener.NONE, _ -> {});
    private final TableDefragmenter defragmenter = new TableDefragmenter(keyspace);
    private final Set<String> expected = new HashSet<>();

    @Test
    void itRemovesTheFragmentationThatGrowthLeft() {
        add(0, KEYS);
        assertThat(fragmentedBytes()).isGreaterThan(MEGABYTE / 2);

        stepUntilIdle();

        assertThat(fragmentedBytes()).isLessThanOrEqualTo(MEGABYTE / 2);
        assertEveryKeyIsFound();
    }

    @Test
    void itGivesUpOnFragmentationBetweenKeys() {
        add(0, KEYS);
        deleteAllButOneIn(2);

        stepUntilIdle();

        assertThat(fragmentedBytes()).isGreaterThan(4 * MEGABYTE);
        assertEveryKeyIsFound();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aPassSurvivesGrowthDeletionsAndAFlushBetweenItsSteps(int stepsBeforeFlush) {
        add(0, KEYS / 2);
        deleteAllButOneIn(4);
        for (int i = 0; i < stepsBeforeFlush; i++) {
            assertThat(defragmenter.step()).isTrue();
            add(KEYS + i * 20_000, 20_000);
            deleteAllButOneIn(2);
        }
        assertEveryKeyIsFound();
        keyspace.database(0).flush(false);
        expected.clear();
        add(0, 1000);

        stepUntilIdle();

        assertEveryKeyIsFound();
    }

    @Test
    void aPassOverTheKeysCanTakeOverFromOneThatWasStopped() {
        add(0, KEYS / 2);
        deleteAllButOneIn(10);
        assertThat(defragmenter.step()).isTrue();

        defragmenter.stop();
        Defragmenter whole = new Defragmenter(keyspace);
        whole.begin();
        while (whole.step()) {}

        assertThat(fragmentedBytes()).isLessThan(2 * MEGABYTE);
        assertEveryKeyIsFound();
    }

    private void stepUntilIdle() {
        for (int steps = 0; defragmenter.step(); steps++) {
            assertThat(steps).isLessThan(100);
        }
    }

    private void add(int first, int count) {
        for (int i = first; i < first + count; i++) {
            long scope = keyspace.openScope();
            keyspace.database(0).create(storage.scratch().copy("key" + i), StringType.DEFINITION, 32);
            keyspace.closeScope(scope);
            expected.add("key" + i);
        }
    }

    private void deleteAllButOneIn(int count) {
        KeyScan.all(keyspace.database(0), value -> {
            if (storage.random().nextInt(count) > 0) {
                expected.remove(value.key().toString());
                keyspace.database(0).delete(value);
            }
        });
    }

    private void assertEveryKeyIsFound() {
        Set<String> found = new HashSet<>();
        KeyScan.all(keyspace.database(0), value -> found.add(value.key().toString()));
        assertThat(found.equals(expected)).isTrue();
    }

    private long fragmentedBytes() {
        return allocator.compactor().reclaimableBytes();
    }
}
