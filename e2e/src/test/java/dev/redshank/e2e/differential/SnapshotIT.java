package dev.redshank.e2e.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A snapshot that is taken while every kind of write goes on must equal the data at its offset of the log. A real Valkey
 * replica that is cut off at that offset is the judge.
 */
class SnapshotIT {
    private static final int BALLAST_KEYS = 400;
    private static final int COMMANDS = 300;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void aSnapshotUnderWritesOfEveryTypeEqualsTheDataAtItsOffset() throws IOException {
        // A PING in the stream would move the offset between the two readings of it.
        Server node = SERVERS.redshank(
                "--rdbcompression", "no", "--rdb-dialect", "valkey", "--repl-ping-replica-period", "3600");
        Wire wire = node.connect();
        wire.pipeline(IntStream.range(0, BALLAST_KEYS).mapToObj(i -> List.of("SETRANGE", "ballast" + i, 60_000, "x")));
        Server witness = SERVERS.start(Product.VALKEY);
        for (long seed = Differential.FIRST_SEED; seed < Differential.FIRST_SEED + Differential.ROUNDS / 2; seed++) {
            Dice dice = new Dice(seed);
            Replicas.attach(witness, node);
            writeToEveryDatabase(wire, dice);
            Replicas.awaitSync(witness, node);
            witness.call("REPLICAOF", "NO", "ONE");

            // This reader takes nothing for now, so the snapshot stalls in the ballast of database 0, before all
            // others.
            Wire reader = node.connect();
            reader.run("REPLCONF capa eof version 9.0.0");
            assertThat(reader.run("PSYNC ? -1")).endsWith(" " + witness.info("master_repl_offset"));
            writeToEveryDatabase(wire, dice);
            assertThat(node.call("INFO", "replication").text()).contains("state=send_bulk");

            Server loaded = SERVERS.create(Product.VALKEY);
            Files.write(loaded.directory().resolve("dump.rdb"), reader.readSnapshot());
            reader.close();
            Contents.assertEqual(everyDatabase(loaded.start()), everyDatabase(witness), "the snapshot of seed " + seed);
        }
    }

    /** Each generator has a database of its own. Their first few commands meet keys that the snapshot has yet to save. */
    private static void writeToEveryDatabase(Wire wire, Dice dice) {
        List<Generator> generators = Generators.all();
        for (int database = 1; database < 16; database++) {
            Generator generator = generators.get(database % generators.size());
            wire.call("SELECT", database);
            wire.pipeline(Stream.<List<?>>generate(() -> generator.next(dice))
                    .filter(command -> !Set.of("SWAPDB", "FLUSHALL")
                            .contains(command.getFirst().toString()))
                    .limit(COMMANDS));
        }
    }

    private static Map<String, String> everyDatabase(Server server) {
        Wire wire = server.connect();
        assertThat(wire.call("DBSIZE").number()).isGreaterThanOrEqualTo(BALLAST_KEYS);
        Map<String, String> all = new TreeMap<>();
        for (int database = 1; database < 16; database++) {
            String prefix = database + ":";
            wire.call("SELECT", database);
            Contents.of(wire).forEach((key, value) -> all.put(prefix + key, value));
        }
        return all;
    }
}
