package dev.redshank.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.type.string.StringType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyspaceTest {
    private static final int KEYS = 6000;

    @Property(tries = 6, seed = "1")
    void aSnapshotShowsItsInstantWhateverIsWrittenMeanwhile(@ForAll long seed, @ForAll boolean clusterMode) {
        SplittableRandom random = new SplittableRandom(seed);
        try (StoreRig rig = new StoreRig(clusterMode)) {
            for (int round = 0; round < 3; round++) {
                IntStream.range(0, KEYS).forEach(_ -> writeSomething(rig, random));
                Map<String, String> expected = rig.contents();
                Map<String, String> saved = new HashMap<>();
                Snapshot snapshot = new Snapshot(
                        rig.keyspace,
                        (_, value) -> assertThat(saved.put(value.key().toString(), StoreRig.describe(value)))
                                .as("saved twice")
                                .isNull());
                boolean abandons = round == 1;
                for (int steps = 0; snapshot.step(); steps++) {
                    IntStream.range(0, random.nextInt(steps < 200 ? 100 : 2)).forEach(_ -> writeSomething(rig, random));
                    if (steps == 20 && abandons) {
                        snapshot.abandon();
                    } else if (steps == 30 && round == 2) {
                        rig.database.flush(random.nextBoolean());
                    }
                }
                assertThat(abandons ? expected.entrySet().containsAll(saved.entrySet()) : saved.equals(expected))
                        .isTrue();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 30_000, 1_000_000, Long.MAX_VALUE})
    void aFilesClaimAboutItsSizeCostsNeitherKeysNorMemory(long expectedKeys) {
        List<String> keys = IntStream.range(0, 30_000).mapToObj(i -> "key" + i).toList();
        try (StoreRig rig = new StoreRig(false)) {
            long empty = rig.database.overheadBytes();
            for (String key : keys) {
                rig.with(
                        key,
                        name -> rig.database.installIfAbsent(
                                rig.keyspace.detached(name, StringType.DEFINITION, 0), expectedKeys));
            }
            assertThat(keys).allMatch(rig::has);
            assertThat(rig.contents()).hasSameSizeAs(keys);
            assertThat(rig.database.overheadBytes()).isLessThan(20L * keys.size());

            keys.forEach(key -> rig.update(key, rig.database::delete));
            assertThat(rig.database.overheadBytes()).isEqualTo(empty);
        }
    }

    @Property(tries = 4, seed = "2")
    void aScanReturnsEveryLastingKeyOnceWhileTheTableGrowsAndShrinks(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        try (StoreRig rig = new StoreRig(false)) {
            List<String> lasting =
                    IntStream.range(0, 600).mapToObj(i -> "lasting" + i).toList();
            lasting.forEach(rig::set);
            List<String> seen = new ArrayList<>();
            long cursor = 0;
            int passing = 0;
            do {
                cursor = KeyScan.page(
                        rig.database,
                        cursor,
                        random.nextInt(1, 400),
                        value -> seen.add(value.key().toString()));
                int target = passing == 0 ? random.nextInt(8000) : 0;
                IntStream.range(passing, target).forEach(i -> rig.set("passing" + i));
                IntStream.range(target, passing).forEach(i -> rig.update("passing" + i, rig.database::delete));
                passing = target;
            } while (cursor != 0);
            assertThat(seen.stream()
                            .filter(key -> key.startsWith("lasting"))
                            .sorted()
                            .toList())
                    .isEqualTo(lasting.stream().sorted().toList());
        }
    }

    @Test
    void keysMayArriveInScanOrderAndAnEmptiedTableHoldsNoMemory() {
        try (StoreRig rig = new StoreRig(false)) {
            long empty = rig.allocator.usedBytes();
            IntStream.range(0, 30_000).forEach(i -> rig.set("key" + i));
            List<String> inScanOrder = new ArrayList<>();
            KeyScan.all(rig.database, value -> inScanOrder.add(value.key().toString()));
            inScanOrder.forEach(key -> rig.update(key, rig.database::delete));
            assertThat(rig.allocator.usedBytes()).isEqualTo(empty);
            inScanOrder.forEach(rig::set);
            assertThat(inScanOrder.stream().filter(rig::has).count()).isEqualTo(30_000);
        }
    }

    @Test
    void keysAndValuesOfEverySizeSurviveChangesOfExpiryAndLength() {
        int[] sizes = {0, 1, 4096, 4097, 65_534, 65_535, 70_000};
        try (StoreRig rig = new StoreRig(true)) {
            for (int keySize : sizes) {
                String key = "k".repeat(keySize);
                for (int valueSize : sizes) {
                    rig.set(key, "v".repeat(valueSize), Database.NO_EXPIRY);
                    rig.update(key, value -> value.setExpiry(Long.MAX_VALUE));
                    rig.update(key, value -> value.resize(valueSize + 1).put(valueSize, '!'));
                    assertThat(rig.contents().get(key)).isEqualTo("v".repeat(valueSize) + "!@" + Long.MAX_VALUE);
                    rig.update(key, value -> value.setExpiry(Database.NO_EXPIRY));
                    assertThat(rig.database.expiringKeys()).isZero();
                }
            }
        }
    }

    @Test
    void activeExpiryFindsAFewExpiringKeysAmongManyOthers() {
        try (StoreRig rig = new StoreRig(false)) {
            IntStream.range(0, 10_000)
                    .forEach(i -> rig.set("key" + i, "", i % 500 == 0 ? rig.nowMs() + 10 : Database.NO_EXPIRY));
            ActiveExpiry expiry = new ActiveExpiry(rig.keyspace);
            while (expiry.step()) {}
            assertThat(rig.database.size()).isEqualTo(10_000);
            rig.advanceMs(11);
            while (expiry.step()) {}
            assertThat(rig.database.size()).isEqualTo(9980);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"ALLKEYS_LRU", "ALLKEYS_LFU", "VOLATILE_LRU", "VOLATILE_LFU", "VOLATILE_TTL"})
    void evictionSparesTheKeysThatThePolicyValues(EvictionPolicy policy) {
        try (StoreRig rig = new StoreRig(true)) {
            rig.settings.evictionPolicy.set(policy);
            IntStream.range(0, 2000)
                    .forEach(i -> rig.set("key" + i, "", rig.nowMs() + (i < 500 ? 2_000_000 : 1_000_000)));
            rig.advanceMs(10_000);
            IntStream.range(0, 2000).forEach(i -> rig.has("key" + i % 500));
            Evictor evictor = new Evictor(rig.keyspace);
            IntStream.range(0, 750).forEach(_ -> evictor.evictOne());
            assertThat(rig.database.size()).isEqualTo(1250);
            assertThat(IntStream.range(0, 500).filter(i -> rig.has("key" + i)).count())
                    .isGreaterThan(480);
        }
    }

    @ParameterizedTest
    @CsvSource({"NOEVICTION,20", "VOLATILE_RANDOM,10", "VOLATILE_LRU,10", "ALLKEYS_RANDOM,0"})
    void evictionStopsAtWhatThePolicyAllows(EvictionPolicy policy, int left) {
        try (StoreRig rig = new StoreRig(false)) {
            rig.settings.evictionPolicy.set(policy);
            IntStream.range(0, 20).forEach(i -> rig.set("key" + i, "", i < 10 ? Long.MAX_VALUE : Database.NO_EXPIRY));
            Evictor evictor = new Evictor(rig.keyspace);
            while (evictor.evictOne()) {}
            assertThat(rig.database.size()).isEqualTo(left);
        }
    }

    private static void writeSomething(StoreRig rig, SplittableRandom random) {
        String key = "{" + random.nextInt(3) + "}" + random.nextInt(KEYS / 3);
        switch (random.nextInt(8)) {
            case 0 -> rig.update(key, rig.database::delete);
            case 1 -> rig.update(key, value -> value.setExpiry(value.expires() ? Database.NO_EXPIRY : Long.MAX_VALUE));
            case 2 -> rig.update(key, value -> value.resize(value.payload().length() / 2));
            case 3 ->
                rig.update(key, value -> {
                    rig.database.detach(value, rig.keyspace.storage().scratch().copy("{0}" + random.nextInt(KEYS)));
                    rig.database.install(value);
                });
            default ->
                rig.set(
                        key,
                        Long.toString(random.nextLong()),
                        random.nextBoolean() ? Database.NO_EXPIRY : Long.MAX_VALUE);
        }
    }
}
