package dev.redshank.e2e.transfer;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.cluster.Clusters;
import dev.redshank.e2e.support.Authority;
import dev.redshank.e2e.support.Load;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class ImportIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final String[] SOURCE = {"--repl-diskless-sync-delay", "0", "--repl-backlog-size", "50mb"};

    private static List<Server> target;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        target = Samples.patient(Clusters.ours(SERVERS, 2, 2));
    }

    @BeforeEach
    void empty() {
        Samples.empty(target);
    }

    @Test
    void followsARedisClusterThroughAFailoverAndAReshard() {
        List<Server> source = Samples.patient(Clusters.form(SERVERS, 2, Product.REDIS, Product.REDIS, Product.REDIS));
        Server heir = source.getLast();
        Server high = source.get(1);
        Samples.fill(source.subList(0, 2));
        try (Run run = Run.start("import", "--from", high, "--to", target.getFirst())) {
            try (Load load = new Load(high, 10, ImportIT::counted);
                    Load doomed = new Load(source.getFirst(), 10, i -> List.of("INCR", "{b}" + i % 50))) {
                run.awaitOutput("following");
                doomed.awaitMore(500);
                source.getFirst().kill();
                Clusters.ok(heir, "CLUSTER", "FAILOVER", "TAKEOVER");
                run.awaitOutput("is now served by " + heir.address());
                Samples.move(Samples.slot(heir, "{b}"), heir, high);
                run.awaitOutput("the source is moving slots");
                load.awaitMore(500);
            }
            Samples.run(List.of(heir, high), List.of(List.of("SET", "last", 1)));
            eventually(() -> assertThat(Samples.contents(target)).containsKey("last"));
            cutOver(run, 0);
        }
        Samples.assertCopy(target, Samples.contents(List.of(heir, high)));
        Samples.assertHasLibrary(target);
    }

    @Test
    void followsValkeyThroughBrokenLinksAndAFailoverWithoutApplyingAnythingTwice() throws IOException {
        Server primary = SERVERS.start(Product.VALKEY, SOURCE);
        Server replica = SERVERS.start(Product.VALKEY, SOURCE);
        Samples.fill(List.of(primary));
        Samples.addFieldExpiries(List.of(primary));
        Replicas.attach(replica, primary);
        Path cutover = folder.resolve("cutover");
        try (Run run = Run.start("import", "--from", primary, "--to", target.getLast(), "--cutover-file", cutover)) {
            try (Load load = new Load(primary, 10, ImportIT::counted)) {
                run.awaitOutput("following");
                primary.call("CLIENT", "KILL", "TYPE", "REPLICA");
                run.awaitOutput("goes on where it left off");
                target.forEach(node -> node.call("CLIENT", "KILL", "TYPE", "NORMAL"));
                run.awaitOutput("is copied again");
                load.awaitMore(500);
            }
            Replicas.awaitSync(replica, primary);
            primary.kill();
            Clusters.ok(replica, "REPLICAOF", "NO", "ONE");
            try (Load load = new Load(replica, 10, ImportIT::counted)) {
                Files.createFile(cutover);
                run.awaitOutput("cutting over");
                load.awaitMore(500);
            }
            assertThat(run.awaitExit(0)).contains("Cut over");
        }
        Samples.assertCopy(target, Samples.contents(List.of(replica)));
    }

    @Test
    void splitsWhatItCanAndReportsTheRest() {
        List<Server> sources = SERVERS.start(2, Product.REDIS, SOURCE);
        Wire first = sources.getFirst().connect();
        Stream.of("SET twice 1", "SELECT 3", "SET elsewhere 1", "SELECT 0").forEach(first::run);
        sources.getLast().call("MSET", "twice", 1, "later", 1, "own", 1);
        try (Run run = Run.start(
                "import", "--from", sources.getFirst(), "--from", sources.getLast(), "--to", target.getFirst())) {
            run.awaitOutput("following");
            Stream.of(
                            "MSET a 1 b 2 c 3 d 4",
                            "DEL a b",
                            "PEXPIREAT c " + Samples.FUTURE_MS,
                            "RENAME c a",
                            "COPY d b",
                            "RPUSH queue 1 2 3",
                            "RPOPLPUSH queue working",
                            "LMOVE queue working LEFT RIGHT",
                            "SADD here 1 2",
                            "SMOVE here there 1",
                            "SUNIONSTORE union here there",
                            "SET later 1")
                    .forEach(command -> assertThat(first.run(command)).doesNotStartWith("-"));
            assertThat(cutOver(run, 3))
                    .contains(
                            "\"twice\": the same key on two sources",
                            "\"later\": the same key on two sources",
                            "\"elsewhere\" in database 3",
                            "SUNIONSTORE \"union\" \"here\" \"there\": a command across slots");
        }
        Map<String, String> expected = Samples.contents(sources.subList(0, 1));
        expected.putAll(Samples.contents(sources.subList(1, 2)));
        expected.remove("union");
        Samples.assertCopy(target, expected);
    }

    @Test
    void keepsAKeyThatTheSourceExtendedWhileTheImportWasBehind() {
        Server source = SERVERS.start(Product.REDIS, SOURCE);
        Clusters.ok(source, "ACL", "SETUSER", "mover", "on", ">s3cret", "+psync", "+replconf", "+info");
        Server owner = target.getFirst();
        source.call("HSET", "{b}session", "user", 1);
        try (Run run = Run.start("import", "--from", "redis://mover:s3cret@" + source.address(), "--to", owner)) {
            run.awaitOutput("following");
            run.signal("STOP");
            // The first expiry has passed by the time that it is applied, and the rest builds on the key.
            Wire wire = source.connect();
            Stream.of("MULTI", "PEXPIRE {b}session 50", "HSET {b}session cart 2", "PERSIST {b}session", "EXEC")
                    .forEach(wire::run);
            source.call("SET", "clock", 1, "PX", 100);
            eventually(() -> assertThat(source.call("EXISTS", "clock").number()).isZero());
            run.signal("CONT");
            assertThat(cutOver(run, 0)).doesNotContain("s3cret");
        }
        Samples.assertCopy(target, Samples.contents(List.of(source)));
        owner.call("SET", "{b}brief", 1, "PX", 1);
        eventually(() -> assertThat(owner.call("DBSIZE").number()).isOne());
    }

    @Test
    void usesTlsAndAPasswordFromAFile() throws IOException {
        Authority ca = new Authority(folder, "ca");
        int port = Servers.freePort();
        Server source = SERVERS.start(Product.REDIS, ca.arguments("--tls-port", port, "--repl-diskless-sync", "no"));
        Samples.fill(List.of(source));
        Map<String, String> expected = Samples.contents(List.of(source));
        Clusters.ok(source, "CONFIG", "SET", "requirepass", "p@ss word");
        List<Object> command = List.of(
                "import",
                "--once",
                "--from=rediss://" + Server.HOST + ":" + port,
                "--from-password-file=" + Files.writeString(folder.resolve("password"), "p@ss word\n"),
                "--from-cacert=" + ca.file("ca.crt"),
                "--from-cert=" + ca.file("node.crt"),
                "--from-key=" + ca.file("node.key"),
                "--to=" + Run.url(target.getFirst()));
        assertThat(Run.expect(
                        1,
                        Stream.concat(command.stream(), Stream.of("--from-tls-name=other.example"))
                                .toArray()))
                .contains("cannot connect", "other.example");
        Run.expect(0, command.toArray());
        Samples.assertCopy(target, expected);
    }

    @Test
    void loadsAnRdbFileAndRefusesADamagedOne() throws IOException {
        Server source = SERVERS.start(Product.VALKEY);
        Samples.fill(List.of(source));
        Samples.addFieldExpiries(List.of(source));
        Clusters.ok(source, "SAVE");
        Path file = source.directory().resolve("dump.rdb");
        Path cut = Files.write(folder.resolve("cut.rdb"), Arrays.copyOf(Files.readAllBytes(file), 9000));
        assertThat(Run.expect(1, "import", "--from", file, "--from", folder, "--to", target.getFirst()))
                .contains("cannot use " + cut);
        Run.expect(0, "import", "--from", file, "--to", target.getFirst());
        Samples.assertCopy(target, Samples.contents(List.of(source)));
    }

    @Test
    void neverFlushesItsOwnSource() {
        Samples.run(target, List.of(List.of("SET", "precious", 1)));
        assertThat(Run.expect(1, "import", "--from", target.getFirst(), "--to", target.getLast(), "--flush"))
                .contains("the source and the target are the same");
        assertThat(Samples.contents(target)).containsKey("precious");
    }

    /** Writes that show if one is lost or repeated. */
    private static List<?> counted(long i) {
        return i % 10 == 0 ? List.of("RPUSH", "{a}log", i) : List.of("INCRBY", "{a}" + i % 50, i);
    }

    private static String cutOver(Run run, int status) {
        eventually(() -> assertThat(run.output()
                        .lines()
                        .filter(line -> line.matches("\\w+: \\d+ keys?,.*"))
                        .toList())
                .last()
                .asString()
                .startsWith("following"));
        return run.interrupt().awaitExit(status);
    }
}
