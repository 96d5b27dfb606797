package dev.redshank.e2e.differential;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A command that counts from now gives the lifetime that Valkey gives, and its replica gets the very same deadline. */
class RelativeExpiryIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    /** A server's cached clock can lag behind the test's by this much. */
    private static final long CLOCK_SLACK_MS = 5;

    private static Server ours;
    private static Server replica;
    private static Server valkey;

    @BeforeAll
    static void start() {
        ours = SERVERS.start(Product.REDSHANK);
        replica = SERVERS.start(Product.REDSHANK);
        valkey = SERVERS.start(Product.VALKEY);
        Replicas.attach(replica, ours);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SET k v EX 1234",
                "SET k v PX 1234567",
                "SETEX k 1234 v",
                "PSETEX k 1234567 v",
                "GETEX k EX 1234",
                "GETEX k PX 1234567",
                "EXPIRE k 1234",
                "PEXPIRE k 1234567 NX",
                "MSETEX 1 k v EX 1234",
                "MSETEX 1 k v PX 1234567",
                "HEXPIRE h 1234 FIELDS 1 f",
                "HPEXPIRE h 1234567 FIELDS 1 f",
                "HGETEX h EX 1234 FIELDS 1 f",
                "HGETEX h PX 1234567 FIELDS 1 f",
                "HSETEX h EX 1234 FIELDS 1 f v",
                "HSETEX h PX 1234567 FIELDS 1 f v"
            })
    void givesValkeysLifetime(String command) {
        TimeSpan lifetime = lifetime(ours, command);
        TimeSpan expected = lifetime(valkey, command);
        assertThat(lifetime.overlaps(expected))
                .as("whether %s can be Valkey's %s", lifetime, expected)
                .isTrue();
        eventually(() -> assertThat(deadlineMs(replica, command)).isEqualTo(deadlineMs(ours, command)));
    }

    private static TimeSpan lifetime(Server server, String command) {
        try (Wire wire = new Wire(Server.HOST, server.port())) {
            wire.run("SET k v");
            wire.run("HSET h f v");
            long beforeMs = System.currentTimeMillis() - CLOCK_SLACK_MS;
            assertThat(wire.run(command)).doesNotStartWith("-");
            long afterMs = System.currentTimeMillis();
            long deadlineMs = deadlineMs(server, command);
            assertThat(deadlineMs).isGreaterThan(afterMs);
            return new TimeSpan(deadlineMs - afterMs, deadlineMs - beforeMs);
        }
    }

    private static long deadlineMs(Server server, String command) {
        return command.startsWith("H")
                ? server.call("HPEXPIRETIME", "h", "FIELDS", 1, "f").get(0).number()
                : server.call("PEXPIRETIME", "k").number();
    }
}
