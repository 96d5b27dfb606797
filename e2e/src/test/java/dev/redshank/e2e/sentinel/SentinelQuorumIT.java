package dev.redshank.e2e.sentinel;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Authority;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Our sentinel and two of Redis's, with everything turned on: TLS, passwords, ACL users, host names and scripts. */
class SentinelQuorumIT {
    private static final String NAME = "main";
    private static final String SERVER_PASSWORD = "server-secret";
    private static final String SENTINEL_PASSWORD = "sentinel-secret";
    private static final String PEER_PASSWORD = "peer-secret";

    /** The rules that the documentation gives. */
    private static final String SERVER_USER = "watcher on >" + SERVER_PASSWORD
            + " &__sentinel__:hello +ping +info +subscribe +publish +multi +exec +slaveof +config|rewrite"
            + " +client|setname +client|kill +script|kill";

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private Authority authority;

    @Test
    void aMinorityNeverPromotesAndAMajorityDoes(@TempDir Path directory) throws IOException {
        authority = new Authority(directory, "authority");
        Server primary = startServer("");
        Server replica =
                startServer("--replicaof " + Server.HOST + " " + primary.port() + " --replica-announce-ip localhost");
        eventually(() -> assertThat(logIn(replica, "data").info()).containsEntry("master_link_status", "up"));
        Path calls = directory.resolve("calls");
        Path script = directory.resolve("record");
        Sentinels.write(script, "#!/bin/sh\nprintf '%s\\n' \"$#: $*\" >>" + calls + "\n");
        Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwx------"));
        Server ours = startSentinel(Product.REDSHANK, primary, 1, """
                sentinel sentinel-user peer
                sentinel sentinel-pass %s
                sentinel notification-script main %2$s
                sentinel client-reconfig-script main %2$s
                """.formatted(PEER_PASSWORD, script));
        List<Server> others = Stream.generate(() -> startSentinel(Product.REDIS, primary, 4, ""))
                .limit(2)
                .toList();
        Wire wire = logIn(ours, SENTINEL_PASSWORD);
        Sentinels.awaitDiscovery(wire, NAME, 1, 2);
        eventually(() -> assertThat(logIn(others.getFirst(), SENTINEL_PASSWORD).run("CLIENT LIST"))
                .contains("user=peer"));
        eventually(() -> assertThat(wire.run("CLIENT LIST")).containsPattern("name=sentinel-.* cmd=publish"));
        assertThat(ours.call("SENTINEL", "MASTERS").text()).startsWith("NOAUTH");
        Wire events = logIn(ours, SENTINEL_PASSWORD);
        events.call("SUBSCRIBE", "+switch-master");

        others.forEach(Server::kill);
        primary.kill();
        wire.run("SENTINEL SET main failover-timeout 1000");
        Sentinels.losePatience(wire, NAME);
        ours.awaitLog("+odown", "-failover-abort-not-elected");
        assertThat(ours.log()).doesNotContain("+elected-leader");
        assertThat(logIn(replica, "data").info()).containsEntry("role", "slave");
        assertThat(wire.run("SENTINEL CKQUORUM main")).startsWith("-NOQUORUM 1 usable");

        Sentinels.start(others.getFirst());
        eventually(() -> assertThat(logIn(replica, "data").info()).containsEntry("role", "master"));

        String move = Server.HOST + " " + primary.port() + " localhost " + replica.port();
        assertThat(events.read().get(2).text()).isEqualTo("main " + move);
        eventually(() -> assertThat(logIn(others.getFirst(), SENTINEL_PASSWORD)
                        .call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", NAME)
                        .texts())
                .containsExactly("localhost", "" + replica.port()));
        eventually(() -> assertThat(Sentinels.read(calls).lines())
                .contains("2: +switch-master main " + move, "7: main leader start " + move));
        assertThat(ours.awaitLog("+switch-master") + Sentinels.read(calls))
                .doesNotContain(SERVER_PASSWORD, SENTINEL_PASSWORD, PEER_PASSWORD);
    }

    private Server startServer(String more) {
        String arguments =
                "--tls-replication yes --repl-diskless-sync-delay 0 --requirepass data --masterauth data --user "
                        + SERVER_USER + " " + more;
        return authority
                .secure(SERVERS.create(Product.REDIS), arguments.strip().split(" "))
                .start();
    }

    private Server startSentinel(Product product, Server primary, int quorum, String more) {
        Server sentinel = Sentinels.create(
                SERVERS,
                product,
                Sentinels.monitor(NAME, primary, quorum)
                        + more
                        + """
                requirepass %s
                user peer on >%s allchannels +@all
                tls-replication yes
                sentinel auth-user main watcher
                sentinel auth-pass main %s
                sentinel resolve-hostnames yes
                sentinel announce-hostnames yes
                sentinel announce-ip localhost
                """.formatted(SENTINEL_PASSWORD, PEER_PASSWORD, SERVER_PASSWORD));
        String[] tls = authority.arguments("--port", 0, "--tls-port", sentinel.port());
        sentinel.withSockets(authority.sockets())
                .withArguments(
                        Stream.concat(Stream.of(Sentinels.file(sentinel).toString(), "--sentinel"), Stream.of(tls))
                                .toArray(String[]::new));
        Sentinels.hurry(logIn(Sentinels.start(sentinel), SENTINEL_PASSWORD));
        return sentinel;
    }

    private static Wire logIn(Server server, String password) {
        Wire wire = server.connect();
        assertThat(wire.call("AUTH", password)).hasToString("+OK");
        return wire;
    }
}
