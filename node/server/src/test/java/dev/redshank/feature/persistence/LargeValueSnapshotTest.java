package dev.redshank.feature.persistence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.Dump;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbReader;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.RdbWriter;
import dev.redshank.rig.Following;
import dev.redshank.rig.RandomEdits;
import dev.redshank.rig.RandomEdits.Kind;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.ValueText;
import dev.redshank.store.KeyScan;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Snapshot;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Large values are written in slices, as they were at one instant, while commands go on changing them. */
class LargeValueSnapshotTest {
    private static final int ROUNDS = Integer.getInteger("redshank.rounds", 1);
    private static final RdbVersion[] VERSIONS = {RdbVersion.REDIS_12, RdbVersion.VALKEY_80};

    static Stream<Arguments> cases() {
        return Stream.of(Kind.values()).flatMap(kind -> {
            List<String> upheavals = RandomEdits.upheavalsOf(kind);
            return IntStream.range(0, ROUNDS * upheavals.size())
                    .mapToObj(seed -> Arguments.of(kind, upheavals.get(seed % upheavals.size()), seed));
        });
    }

    @ParameterizedTest
    @MethodSource("cases")
    void aFileAndAPayloadShowTheirInstant(Kind kind, String upheaval, int seed) throws IOException {
        try (Rig rig = new Rig(seed)) {
            RigNode node =
                    rig.start("list-max-listpack-size " + (seed % 2 == 0 ? -2 : 20), "list-compress-depth " + seed % 3);
            RandomEdits edits = new RandomEdits(kind, "big", seed);
            edits.build(node.client());
            Keyspace keyspace = node.keyspace();
            Map<String, List<String>> expected = ValueText.of(keyspace);
            SplittableRandom random = new SplittableRandom(seed);
            RdbVersion version = kind == Kind.STREAM ? RdbVersion.REDIS_14 : VERSIONS[seed % 2];
            ByteArrayOutputStream file = new ByteArrayOutputStream();
            ByteArrayOutputStream bulk = new ByteArrayOutputStream();

            try (RdbWriter writer = new RdbWriter(keyspace, version, true, true, into(file));
                    ByteQueue dump = new ByteQueue(keyspace.storage().allocator())) {
                writer.begin(RdbMetadata.NONE);
                Snapshot snapshot = new Snapshot(keyspace, writer);
                KeyScan.all(keyspace.database(0), value -> Dump.writeBulk(value, dump, true, version));
                boolean more = true;
                for (int step = 0; more || writer.isBehind() || !dump.isEmpty(); step++) {
                    IntStream.range(0, random.nextInt(random.nextInt(20) == 0 ? 100 : 6))
                            .forEach(_ -> edits.edit(node.client()));
                    if (writer.isBehind()) {
                        writer.catchUp();
                    } else {
                        more = more && snapshot.step();
                    }
                    IntStream.range(0, 3).forEach(_ -> dump.sendNext(into(bulk)));
                    if (step == 8) {
                        edits.edit(node.client(), upheaval);
                    }
                    // Fields expire, and background work runs.
                    rig.advance(step % 4 == 0 ? 2 : 0);
                }
                writer.end();
            }

            ValueText.assertSame(load(keyspace, file.toByteArray()), expected);
            expected.get("big").removeLast();
            ValueText.assertSame(Map.of("big", restore(keyspace, bulk.toString(ISO_8859_1))), expected);
            assertThat(keyspace.storage().diskQueues().usedBytes()).isZero();
            assertThat(keyspace.storage().pins().retainedBytes()).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aSliceIsShortAndLittleIsKeptAside(Kind kind) {
        try (Rig rig = new Rig()) {
            RigNode node = rig.start();
            new RandomEdits(kind, "big", 1).build(node.client());
            Keyspace keyspace = node.keyspace();
            LongSummaryStatistics chunks = new LongSummaryStatistics();

            try (RdbWriter writer =
                    new RdbWriter(keyspace, RdbVersion.REDIS_12, false, true, chunk -> chunks.accept(chunk.length()))) {
                Snapshot snapshot = new Snapshot(keyspace, writer);
                node.client().run("PEXPIRE big 1000000", "RENAME big other", "DEL other");
                while (snapshot.step()) {}
                assertThat(chunks.getSum()).isZero();
                assertThat(keyspace.storage().diskQueues().usedBytes()).isLessThan(4 * ByteQueue.CHUNK_BYTES);
                assertThat(keyspace.storage().pins().retainedBytes()).isPositive();
                writer.end();
            }

            assertThat(chunks.getSum()).isGreaterThan(8 * ByteQueue.CHUNK_BYTES);
            assertThat(chunks.getMax()).isLessThanOrEqualTo(2 * ByteQueue.CHUNK_BYTES);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPayloadOutlastsALazyFlush(Kind kind) throws IOException {
        try (Rig rig = new Rig()) {
            RigNode node = rig.start();
            new RandomEdits(kind, "big", 1).build(node.client());
            Map<String, List<String>> expected = ValueText.of(node.keyspace());

            List<String> restored = dumpAndRestore(node.keyspace(), () -> {
                node.client().run("FLUSHALL ASYNC");
                rig.advance(100);
                assertThat(node.keyspace().storage().pins().retainedBytes()).isPositive();
            });

            expected.get("big").removeLast();
            ValueText.assertSame(Map.of("big", restored), expected);
        }
    }

    @Test
    void aPayloadStaysWholeWhileFieldsExpireInTheBackground() throws IOException {
        try (Rig rig = new Rig()) {
            RigNode node = rig.start();
            for (int i = 0; i < 3000; i++) {
                node.client().run("HSET big f" + i + " " + "v".repeat(100));
            }
            node.client().run("HPEXPIRE big 50 FIELDS 3 f1 f2 f3");
            Map<String, List<String>> expected = ValueText.of(node.keyspace());

            List<String> restored = dumpAndRestore(node.keyspace(), () -> rig.advance(1000));

            assertThat(node.call("HLEN big")).isEqualTo(2997L);
            expected.get("big").removeLast();
            ValueText.assertSame(Map.of("big", restored), expected);
        }
    }

    /** The rig fails the test if the node leaks. */
    @ParameterizedTest
    @EnumSource
    void aWriterThatIsGivenUpFreesWhatItKept(Kind kind) {
        try (Rig rig = new Rig()) {
            RigNode node = rig.start();
            RandomEdits edits = new RandomEdits(kind, "big", 1);
            edits.build(node.client());
            Keyspace keyspace = node.keyspace();

            try (ByteQueue dump = new ByteQueue(keyspace.storage().allocator())) {
                KeyScan.all(keyspace.database(0), value -> Dump.writeBulk(value, dump, true, RdbVersion.REDIS_12));
                IntStream.range(0, 200).forEach(_ -> edits.edit(node.client()));
                node.client().run("FLUSHALL");
            }

            assertThat(keyspace.storage().diskQueues().usedBytes()).isZero();
            assertThat(keyspace.storage().pins().retainedBytes()).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource
    void aValueSurvivesAnAofOfCommandsAndMigrate(Kind kind) {
        try (Rig rig = new Rig()) {
            RigNode node = rig.start("appendonly yes", "aof-use-rdb-preamble no");
            RigNode target = rig.start();
            new RandomEdits(kind, "big", 1).build(node.client());

            node.client().run("BGREWRITEAOF");
            rig.await("the rewrite", () -> "0".equals(node.info("aof_rewrite_in_progress")));
            // A reload drops what the file format does not hold.
            node.client().run("DEBUG RELOAD");
            Map<String, List<String>> expected = ValueText.of(node.keyspace());

            node.restart().client().run("MIGRATE 127.0.0.1 " + target.port() + " big 0 5000");

            ValueText.assertSame(ValueText.of(target.keyspace()), expected);
        }
    }

    @Test
    void writesDoNotWaitForAReplicaThatStallsInsideALargeValue() {
        try (Rig rig = new Rig()) {
            RigNode primary = rig.start("repl-diskless-sync-delay 5", "rdbcompression no");
            primary.client().run("SETRANGE big 24000000 x", "CONFIG SET maxmemory 26mb");
            RigNode replica = rig.start("replicaof 127.0.0.1 " + primary.port());
            rig.await("the replica to ask", () -> primary.info("slave0") != null);
            replica.freeze(true);
            rig.await("the snapshot", () -> primary.info("slave0").contains("state=send_bulk"));
            rig.advance(100);
            long frozenAtMs = rig.unixMs();

            primary.client().run("DEL big", "SETRANGE other 22000000 x", "SET small v");

            assertThat(rig.unixMs() - frozenAtMs).isLessThan(1000);
            assertThat(primary.info("slave0")).contains("state=send_bulk");
            replica.freeze(false);
            Following.awaitCaughtUp(rig, replica, primary);
            assertThat(replica.call("STRLEN other")).isEqualTo(22_000_001L);
            assertThat(primary.info("sync_full")).isEqualTo("1");
        }
    }

    /** Dumps the only key, with something happening after the dump's instant and before its first slice. */
    private static List<String> dumpAndRestore(Keyspace keyspace, Runnable meanwhile) throws IOException {
        ByteArrayOutputStream bulk = new ByteArrayOutputStream();
        try (ByteQueue dump = new ByteQueue(keyspace.storage().allocator())) {
            KeyScan.all(
                    keyspace.database(0),
                    value -> Dump.writeBulk(value, dump, true, RdbVersion.toHold(value, RdbVersion.REDIS_12)));
            meanwhile.run();
            while (!dump.isEmpty()) {
                dump.sendNext(into(bulk));
            }
        }
        return restore(keyspace, bulk.toString(ISO_8859_1));
    }

    private static Consumer<Slice> into(ByteArrayOutputStream bytes) {
        return chunk -> bytes.writeBytes(chunk.toByteArray());
    }

    private static Map<String, List<String>> load(Keyspace model, byte[] file) throws IOException {
        Keyspace loaded = model.newStaging(_ -> {});
        try (RdbInput in = new RdbInput(
                buffer -> !buffer.append(file).isEmpty(), model.storage().allocator(), Long.MAX_VALUE)) {
            RdbReader.load(in, loaded);
            return ValueText.of(loaded);
        } finally {
            loaded.releaseTo(model.reclaimer());
        }
    }

    private static List<String> restore(Keyspace keyspace, String bulk) throws IOException {
        String payload = bulk.substring(bulk.indexOf('\n') + 1, bulk.length() - 2);
        assertThat(bulk.substring(0, bulk.indexOf('\r'))).isEqualTo("$" + payload.length());
        long scope = keyspace.openScope();
        try {
            Scratch scratch = keyspace.storage().scratch();
            assertThat(Dump.hasValidFooter(scratch.copy(payload))).isTrue();
            Slice bytes = scratch.copy(payload);
            return ValueText.of(Dump.read(() -> bytes, keyspace, scratch.copy("big"), Long.MAX_VALUE));
        } finally {
            keyspace.closeScope(scope);
        }
    }
}
