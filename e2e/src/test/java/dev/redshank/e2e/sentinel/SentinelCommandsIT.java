package dev.redshank.e2e.sentinel;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Our sentinel beside one of Redis's, asked the same things. */
class SentinelCommandsIT {
    private static final String CANDIDATE = "a".repeat(40);
    private static final String RIVAL = "b".repeat(40);

    /** They differ from one sentinel to the next, or from one moment to the next. */
    private static final Pattern VARYING = Pattern.compile(
            "\\$(last-[a-z-]+|info-refresh|role-reported-time|link-pending-commands|slave-repl-offset), \\$\\d+");

    private static final String ALIKE = """
            ROLE
            PUBLISH news hello
            PUBLISH __sentinel__:hello nonsense
            GET key
            CONFIG GET port
            INFO keyspace
            INFO sentinel
            SENTINEL
            SENTINEL nothing
            SENTINEL MASTER
            SENTINEL MASTER unknown
            SENTINEL MASTER main
            SENTINEL MASTERS
            SENTINEL REPLICAS main
            SENTINEL SLAVES main
            SENTINEL GET-MASTER-ADDR-BY-NAME main
            SENTINEL GET-MASTER-ADDR-BY-NAME unknown
            SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 1 0 *
            SENTINEL IS-MASTER-DOWN-BY-ADDR 127.0.0.1 x 0 *
            SENTINEL CKQUORUM main
            SENTINEL INFO-CACHE unknown
            SENTINEL PENDING-SCRIPTS
            SENTINEL MONITOR main 127.0.0.1 1 1
            SENTINEL MONITOR other 127.0.0.1 70000 1
            SENTINEL MONITOR other 127.0.0.1 x 1
            SENTINEL MONITOR other 127.0.0.1 1 0
            SENTINEL MONITOR other 127.0.0.1 1 x
            SENTINEL MONITOR other localhost 1 1
            SENTINEL CONFIG SET resolve-hostnames yes
            SENTINEL MONITOR other localhost UNUSED 3
            SENTINEL GET-MASTER-ADDR-BY-NAME other
            SENTINEL CKQUORUM other
            SENTINEL FAILOVER other
            SENTINEL INFO-CACHE other
            SENTINEL RESET ot*
            SENTINEL RESET unknown
            SENTINEL REMOVE other
            SENTINEL REMOVE other
            SENTINEL SET main nothing 1
            SENTINEL SET main quorum 0
            SENTINEL SET main quorum 2 parallel-syncs
            SENTINEL SET main down-after-milliseconds 0
            SENTINEL SET main failover-timeout x
            SENTINEL SET main master-reboot-down-after-period -1
            SENTINEL SET main notification-script /bin/true
            SENTINEL SET main rename-command a
            SENTINEL SET main PARALLEL-SYNCS 3 failover-timeout 9000
            SENTINEL MASTER main
            SENTINEL CONFIG GET *-*
            SENTINEL CONFIG GET unknown

            SENTINEL CONFIG SET unknown 1
            SENTINEL CONFIG SET announce-port 70000
            SENTINEL CONFIG SET announce-hostnames maybe
            SENTINEL DEBUG
            SENTINEL DEBUG nothing 1
            SENTINEL DEBUG info-period 0
            SENTINEL SIMULATE-FAILURE help
            SENTINEL SIMULATE-FAILURE nothing
            SENTINEL FLUSHCONFIG
            """;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server primary;
    private static Server replica;

    @BeforeAll
    static void startServers() {
        primary = SERVERS.start(Product.REDIS);
        replica = SERVERS.start(Product.REDIS);
        Replicas.attach(replica, primary);
    }

    @Test
    void answersAsRedisSentinelDoes() {
        Server sentinel = start(Product.REDSHANK, Sentinels.monitor("main", primary, 2));
        Wire ours = sentinel.connect();
        Wire real = start(Product.REDIS, Sentinels.monitor("main", primary, 2)).connect();
        List.of(ours, real).forEach(Sentinels::hurry);
        List.of(ours, real).forEach(wire -> Sentinels.awaitDiscovery(wire, "main", 1, 1));

        for (int protocol = 2; protocol <= 3; protocol++) {
            Map<String, Reply> greeting = ours.call("HELLO", protocol).asMap();
            assertThat(greeting.keySet())
                    .isEqualTo(real.call("HELLO", protocol).asMap().keySet());
            assertThat(greeting.get("mode").text()).isEqualTo("sentinel");
            for (String command :
                    ALIKE.replace("UNUSED", "" + Servers.freePort()).lines().toList()) {
                assertThat(steady(ours.run(command))).as(command).isEqualTo(steady(real.run(command)));
            }
            assertThat(ours.run("SENTINEL CONFIG SET resolve-hostnames no"))
                    .isEqualTo(real.run("SENTINEL CONFIG SET resolve-hostnames no"));
        }

        assertThat(peerFields(ours).keySet())
                .containsExactlyElementsOf(peerFields(real).keySet());
        assertThat(peerFields(real))
                .containsEntry("runid", ours.call("SENTINEL", "MYID").text());
        assertThat(ours.call("COMMAND", "LIST").texts())
                .containsAll(real.call("COMMAND", "LIST").texts());
        assertThat(sections(ours)).isEqualTo(sections(real));
        assertThat(ours.info()).containsEntry("redis_mode", "sentinel");
        assertThat(ours.run("SENTINEL INFO-CACHE main")).contains("role:master", "role:slave");
        assertThat(ours.run("SENTINEL SET main quorum 1 parallel-syncs 0")).startsWith("-ERR Invalid argument");
        assertThat(Sentinels.fields(ours.call("SENTINEL", "MASTER", "main"))).containsEntry("quorum", "2");
    }

    @Test
    void changesSeveralOptionsOrNoneAsValkeysSentinelDoes() {
        Wire ours =
                start(Product.REDSHANK, Sentinels.monitor("main", primary, 2)).connect();
        Wire real = start(Product.VALKEY, Sentinels.monitor("main", primary, 2)).connect();

        """
        SENTINEL GET-PRIMARY-ADDR-BY-NAME main
        SENTINEL PRIMARY unknown
        SENTINEL IS-PRIMARY-DOWN-BY-ADDR 127.0.0.1 1 0 *
        SENTINEL CONFIG SET loglevel verbose announce-port 7
        SENTINEL CONFIG SET loglevel warning announce-port -1
        SENTINEL CONFIG SET announce-port 8 loglevel loud
        SENTINEL CONFIG SET announce-port 8 announce-port 9
        SENTINEL CONFIG SET announce-port 8 announce-ip
        SENTINEL CONFIG GET log* announce-port *level
        """.lines().forEach(command -> assertThat(ours.run(command)).as(command).isEqualTo(real.run(command)));
    }

    @Test
    void eachStartsFromTheOthersFileAndKeepsItsVote() {
        Server real = start(
                Product.REDIS,
                "# kept\n" + Sentinels.monitor("main", primary, 2) + """
                sentinel known-sentinel main 127.0.0.1 %d %s
                sentinel deny-scripts-reconfig no
                SENTINEL parallel-syncs main 4
                sentinel notification-script main /bin/true
                sentinel rename-command main CONFIG hidden
                sentinel sentinel-user peer
                sentinel sentinel-pass secret
                user reader on nopass +sentinel|masters
                """.formatted(Servers.freePort(), RIVAL));
        eventually(() -> assertThat(Sentinels.read(Sentinels.file(real))).contains("known-replica"));
        assertThat(askForVote(real, 5, CANDIDATE)).isEqualTo(CANDIDATE);
        List<String> state = state(real);
        real.kill();

        Server ours = start(Product.REDSHANK, withoutPlace(real));
        assertThat(state(ours)).isEqualTo(state);
        assertThat(askForVote(ours, 5, RIVAL)).isEqualTo("*");
        assertThat(askForVote(ours, 6, CANDIDATE)).isEqualTo(CANDIDATE);
        assertThat(askForVote(ours, 6, RIVAL)).isEqualTo(CANDIDATE);
        ours.kill();

        assertThat(withoutPlace(ours)).startsWith("# kept\n").contains("rename-command main CONFIG hidden");
        Server realAgain = start(Product.REDIS, withoutPlace(ours));
        assertThat(state(realAgain)).isEqualTo(state);
        assertThat(askForVote(realAgain, 6, RIVAL)).isEqualTo("*");
    }

    @Test
    void givesNoVoteThatItCannotStoreAndLeavesAServersDataAlone() throws IOException {
        Server ours = Sentinels.create(SERVERS, Product.REDSHANK, Sentinels.monitor("main", primary, 2));
        Path data = ours.directory().resolve("dump.rdb");
        Sentinels.write(data, "a server's data");
        Wire wire = Sentinels.start(ours).connect();
        Sentinels.awaitDiscovery(wire, "main", 1, 0);
        assertThat(wire.run("SENTINEL FLUSHCONFIG")).isEqualTo("+OK");
        Path obstacle = Files.createDirectories(ours.directory().resolve("sentinel.conf.tmp/in-the-way"));

        assertThat(askForVote(ours, 1, CANDIDATE)).isEqualTo("*");
        assertThat(wire.run("SENTINEL FLUSHCONFIG")).isEqualTo("-ERR Failed to save config file. Check server logs.");
        Files.delete(obstacle);
        eventually(() -> assertThat(askForVote(ours, 1, RIVAL)).isEqualTo(CANDIDATE));

        wire.send("SHUTDOWN", "SAVE").flush();
        assertThat(ours.awaitExit()).isZero();
        assertThat(data).hasContent("a server's data");
    }

    @Test
    void failsOverOnRequest() {
        Server old = SERVERS.start(Product.REDIS);
        Server next = SERVERS.start(Product.REDIS, "--repl-diskless-sync-delay", "0");
        Replicas.attach(next, old);
        Wire wire = start(Product.REDSHANK, Sentinels.monitor("main", old, 2)).connect();
        Sentinels.hurry(wire);
        Sentinels.awaitDiscovery(wire, "main", 1, 0);

        assertThat(wire.run("SENTINEL FAILOVER main")).isEqualTo("+OK");

        Replicas.awaitSync(old, next);
        assertThat(Sentinels.primaryPort(wire, "main")).isEqualTo(next.port());
    }

    @Test
    void namesWhatKeepsItFromStarting() {
        Server misspelt = Sentinels.create(SERVERS, Product.REDSHANK, "\nsentinel auth-pass mian secret\n")
                .launch();
        Server withoutFile = SERVERS.create(Product.REDSHANK, "--sentinel").launch();
        Server withoutFlag = Sentinels.create(SERVERS, Product.REDSHANK, Sentinels.monitor("main", primary, 2));
        withoutFlag.withArguments(Sentinels.file(withoutFlag).toString()).launch();

        assertThat(Stream.of(misspelt, withoutFile, withoutFlag).map(Server::awaitExit))
                .containsOnly(1);
        assertThat(misspelt.log()).contains("line 2: sentinel: No such master").doesNotContain("secret");
        assertThat(withoutFile.log()).contains("so it needs one");
        assertThat(withoutFlag.log()).contains("start with --sentinel");
    }

    private static Server start(Product product, String lines) {
        return Sentinels.start(Sentinels.create(SERVERS, product, lines));
    }

    private static String steady(String reply) {
        // Redis 7.0's sentinel sends INFO as a plain string even in RESP3.
        return VARYING.matcher(reply.replaceFirst("^=txt:", "\\$")).replaceAll("$1");
    }

    private static Map<String, String> peerFields(Wire sentinel) {
        return Sentinels.fields(sentinel.call("SENTINEL", "SENTINELS", "main").get(0));
    }

    private static List<String> sections(Wire sentinel) {
        return steady(sentinel.run("INFO"))
                .lines()
                .filter(line -> line.contains("# "))
                .toList();
    }

    private static String askForVote(Server sentinel, int epoch, String candidate) {
        return sentinel.call("SENTINEL", "IS-MASTER-DOWN-BY-ADDR", Server.HOST, primary.port(), epoch, candidate)
                .get(1)
                .text();
    }

    private static List<String> state(Server sentinel) {
        Wire wire = sentinel.connect();
        String group = wire.run("SENTINEL MASTER main");
        return List.of(
                wire.run("SENTINEL MYID"),
                wire.run("SENTINEL CONFIG GET *-*"),
                wire.run("ACL USERS"),
                group.substring(group.indexOf("config-epoch")),
                peerFields(wire).get("runid"));
    }

    /** The file without its port and directory, which the next process gets on its command line. */
    private static String withoutPlace(Server sentinel) {
        return Sentinels.read(Sentinels.file(sentinel)).replaceAll("(?m)^(port|dir) .*\n", "");
    }
}
