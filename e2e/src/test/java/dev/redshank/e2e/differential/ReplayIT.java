package dev.redshank.e2e.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import dev.redshank.e2e.transfer.Run;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An import replays a replication stream as a client, so it must cope with every form that a primary sends. */
class ReplayIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final int COMMANDS_PER_FAMILY = 400;

    private static Server target;

    @BeforeAll
    static void start() {
        target = SERVERS.redshank();
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS", "VALKEY"})
    void importsWhatRandomCommandsOfEveryFamilyDid(Product product) {
        Server source = SERVERS.start(product, "--repl-diskless-sync-delay", "0");
        // It is the judge, since a primary keeps a few things to itself, such as a consumer that claimed nothing.
        Server replica = SERVERS.start(product);
        Replicas.attach(replica, source);
        Wire wire = source.connect();
        List<Generator> families = Generators.all();
        try (Run run = Run.start("import", "--from", source, "--to", target, "--flush")) {
            run.awaitOutput("following");
            Dice dice = new Dice(Long.getLong("redshank.seed", 1));
            for (int database = 0; database < families.size(); database++) {
                Generator family = families.get(database);
                wire.call("SELECT", database);
                wire.pipeline(Stream.generate(() -> family.next(dice)).limit(COMMANDS_PER_FAMILY));
            }
            run.interrupt().awaitExit(0);
        }
        Replicas.awaitSync(replica, source);
        Wire expected = replica.connect();
        Wire copy = target.connect();
        for (int database = 0; database < families.size(); database++) {
            expected.call("SELECT", database);
            copy.call("SELECT", database);
            Contents.assertEqual(Contents.of(copy), Contents.of(expected), "database " + database);
        }
        assertThat(copy.info().keySet()).anyMatch(field -> field.matches("db\\d+"));
    }
}
