package dev.redshank.e2e.transfer;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class BackupIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    /** Two shards, of which the first has a replica. */
    private static List<Server> nodes;

    private static List<Server> primaries;
    private static Server valkey;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        valkey = SERVERS.start(Product.VALKEY, "--proto-max-bulk-len", "2mb");
        nodes = Samples.patient(Clusters.ours(SERVERS, 2, 3));
        primaries = nodes.subList(0, 2);
    }

    @BeforeEach
    void fill() {
        Samples.empty(primaries);
        Samples.empty(List.of(valkey));
        Samples.fill(primaries);
    }

    @Test
    void restoresEveryKindOfValueFromS3() throws IOException {
        Samples.addLargeValues(primaries);
        Samples.addFieldExpiries(primaries);
        // Random bytes do not compress, so one part needs a multipart upload.
        SplittableRandom random = new SplittableRandom(2);
        for (int i = 0; i < 9; i++) {
            byte[] noise = new byte[1 << 20];
            random.nextBytes(noise);
            Samples.run(primaries, List.of(List.of("SET", "{noise}" + i, noise)));
        }
        try (S3Server s3 = new S3Server(folder)) {
            s3.expect(0, "backup", "--from", nodes.getLast(), "--to", "s3://bucket/a b/cache", "--name", "first");
            assertThat(s3.log()).contains("partNumber=2");
            assertThat(s3.get("a%20b/cache/first/manifest.json")).containsOnlyOnce("\"replica\" : true");
            s3.expect(0, "restore", "--from", "s3://bucket/a b/cache/", "--to", valkey);
        }
        Samples.assertCopy(List.of(valkey), Samples.contents(primaries));
        Samples.assertHasLibrary(List.of(valkey));
    }

    @Test
    void holdsEachKeyOnceWhileSlotsMoveAndOneIsLeftHalfMoved() throws Exception {
        Server low = primaries.getFirst();
        Server high = primaries.getLast();
        Samples.run(
                primaries,
                IntStream.range(0, 20)
                        .mapToObj(i -> List.of("SET", "{b}" + i, i))
                        .toList());
        Map<String, String> expected = Samples.contents(primaries);
        Samples.beginMove(Samples.slot(low, "{b}"), low, high, 10);
        assertThat(backUpWhileMoving(high, slot -> Samples.move(slot, high, low)))
                .contains("Saved " + expected.size() + " keys");
        Samples.move(Samples.slot(low, "{b}"), low, high);

        Server redis = SERVERS.start(Product.REDIS);
        Run.expect(0, "restore", "--from", folder, "--to", redis);
        // MIGRATE shifts expiry times a little, so either side of a move is right.
        Map<String, String> moved = Samples.contents(primaries);
        assertThat(Samples.contents(List.of(redis)))
                .containsOnlyKeys(expected.keySet())
                .allSatisfy((key, value) -> assertThat(value).isIn(expected.get(key), moved.get(key)));

        Server plain = SERVERS.create(Product.REDIS);
        Files.copy(folder.resolve("moving/part-0000.rdb"), plain.directory().resolve("dump.rdb"));
        assertThat(plain.start().call("DBSIZE").number()).isPositive();
    }

    @Test
    void holdsEachKeyOnceWhileSlotsMoveAtomically() throws InterruptedException {
        Server low = primaries.getFirst();
        Map<String, String> expected = Samples.contents(primaries);
        backUpWhileMoving(low, slot -> Samples.moveAtomically(slot, low, primaries.getLast()));
        Run.expect(0, "restore", "--from", folder, "--to", valkey);
        Samples.assertCopy(List.of(valkey), expected);
    }

    @Test
    void takesAPartAgainWhenItsReplicaDiesAndRestoresIntoACluster() throws IOException {
        Server primary = SERVERS.start(Product.REDIS, "--repl-diskless-sync-delay", "0");
        Server replica =
                SERVERS.start(Product.REDIS, "--repl-diskless-sync-delay", "0", "--rdb-key-save-delay", "50000");
        Samples.fill(List.of(primary));
        Replicas.attach(replica, primary);
        try (Run backup = Run.start("backup", "--from", primary, "--to", folder)) {
            eventually(() -> assertThat(replica.info("rdb_bgsave_in_progress")).isEqualTo("1"));
            replica.call("CLIENT", "KILL", "TYPE", "REPLICA");
            assertThat(backup.awaitExit(0)).contains(replica.address());
        }
        Map<String, String> before = Samples.contents(primaries);
        assertThat(Run.expect(1, "restore", "--from", folder, "--to", nodes.getLast()))
                .contains("not empty");
        Samples.assertCopy(primaries, before);
        Clusters.ok(primary, "SET", "after-the-backup", 1);
        Samples.run(primaries, List.of(List.of("SET", "flushed", 1)));
        Run.expect(0, "restore", "--from", folder, "--to", nodes.getLast(), "--flush");
        primary.call("DEL", "after-the-backup");
        Samples.assertCopy(primaries, Samples.contents(List.of(primary)));
    }

    @Test
    void namesADamagedPartBeforeItTouchesTheTarget() throws IOException {
        Run.expect(0, "backup", "--from", nodes.getFirst(), "--to", folder, "--name", "only");
        Path part = folder.resolve("only/part-0001.rdb");
        byte[] bytes = Files.readAllBytes(part);
        bytes[bytes.length / 2] ^= 1;
        Files.write(part, bytes);
        Clusters.ok(valkey, "SET", "precious", 1);
        assertThat(Run.expect(1, "restore", "--from", folder, "--to", valkey, "--flush"))
                .contains(part + " is damaged");
        assertThat(valkey.call("KEYS", "*").texts()).containsExactly("precious");
    }

    @Test
    void aBackupThatFailsLeavesNothingAndPrunesNothing() throws IOException {
        Server redis = SERVERS.start(Product.REDIS, "--repl-diskless-sync-delay", "0");
        Samples.fill(List.of(redis));
        Run.expect(0, "backup", "--from", redis, "--to", folder, "--name", "good");
        Clusters.ok(redis, "CONFIG", "SET", "rdb-key-save-delay", 50_000);
        try (Run backup = Run.start("backup", "--from", redis, "--to", folder, "--keep", 1, "--timeout", 1)) {
            eventually(() -> assertThat(redis.info("rdb_bgsave_in_progress")).isEqualTo("1"));
            redis.terminate();
            assertThat(backup.awaitExit(1)).contains("cannot save slots 0-16383", redis.address());
        }
        assertThat(folder.toFile().list()).containsExactly("good");
    }

    /** Moves one of the giver's slots after another, until the backup ends. Returns its output. */
    private String backUpWhileMoving(Server giver, IntConsumer move) throws InterruptedException {
        Iterator<Integer> slots = giver.call("KEYS", "*").texts().stream()
                .filter(key -> !key.startsWith("{b}"))
                .map(key -> Samples.slot(giver, key))
                .distinct()
                .limit(100)
                .iterator();
        try (Run backup = Run.start("backup", "--from", giver, "--to", folder, "--name", "moving")) {
            while (slots.hasNext() && !backup.output().contains("Saved")) {
                move.accept(slots.next());
                // Spreads the moves over the run.
                Thread.sleep(20);
            }
            return backup.awaitExit(0);
        }
    }
}
