package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Namespaces;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class AddressesIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void thePrimaryPortKeepsNoClientOnAReplica() {
        int primaryPort = Servers.freePort();
        Server server = SERVERS.start(Product.REDSHANK, "--primary-port", "" + primaryPort);
        try (Wire client = new Wire(Server.HOST, primaryPort)) {
            assertThat(client.run("SET a 1")).isEqualTo("+OK");
            ok(server, "REPLICAOF", Server.HOST, "" + Servers.freePort());
            assertThat(client.readUntilClosed()).isEmpty();
        }
        try (Wire late = new Wire(Server.HOST, primaryPort)) {
            assertThat(late.readUntilClosed()).startsWith("-READONLY");
        }

        ok(server, "REPLICAOF", "NO", "ONE");
        try (Wire client = new Wire(Server.HOST, primaryPort)) {
            assertThat(client.run("INCR a")).isEqualTo(":2");
        }
    }

    @Test
    void aClusterOnIpv6GivesEachClientTheAddressesThatItCanReach() throws IOException {
        int externalPort = Servers.freePort();
        Server dualStack = onIpv6(Product.REDSHANK, "--bind", "127.0.0.1", "::1", "--external-port", "" + externalPort);
        Server other = onIpv6(Product.REDSHANK, "--cluster-announce-external", "[2001:db8::2]:7002");
        Server redis = onIpv6(Product.REDIS);
        Clusters.join(2, List.of(dualStack, other, redis));
        assertThat(redis.call("CLUSTER", "NODES").text()).doesNotContain("127.0.0.1", "2001");
        ok(other, "SET", "a", "1");

        try (Wire inside = new Wire(Server.HOST, dualStack.port());
                Wire outside = new Wire(Server.HOST, externalPort)) {
            assertThat(inside.run("GET a")).isEqualTo("-MOVED 15495 ::1:" + other.port());
            eventually(() -> assertThat(outside.run("GET a")).isEqualTo("-MOVED 15495 2001:db8::2:7002"));

            ok(
                    other,
                    "CONFIG",
                    "SET",
                    "cluster-announce-external",
                    "b.example:7002",
                    "cluster-announce-hostname",
                    "b.local");
            ok(
                    dualStack,
                    "CONFIG",
                    "SET",
                    "cluster-announce-external",
                    "a.example:7001",
                    "cluster-preferred-endpoint-type",
                    "hostname");
            eventually(() -> assertThat(outside.run("CLUSTER NODES"))
                    .contains(" a.example:7001@", " b.example:7002@", " ::1:" + redis.port())
                    .doesNotContain("b.local"));
            assertThat(outside.run("CLUSTER SLOTS")).contains("$a.example, :7001", "$b.example, :7002");
            assertThat(outside.run("CLUSTER SHARDS")).contains("$port, :7002, $ip, $b.example, $endpoint, $b.example");
            assertThat(inside.run("CLUSTER SLOTS") + inside.run("CLUSTER SHARDS") + inside.run("CLUSTER NODES"))
                    .contains("$b.local, :" + other.port())
                    .doesNotContain("example");
            ok(dualStack, "CLUSTER", "SETSLOT", 3300, "MIGRATING", id(other));
            assertThat(outside.run("GET b")).isEqualTo("-ASK 3300 b.example:7002");
            ok(dualStack, "CLUSTER", "SETSLOT", 3300, "STABLE");
            assertThat(Files.readString(dualStack.directory().resolve("nodes.conf")))
                    .contains(id(other) + "=b.example:7002");

            ok(other, "CONFIG", "SET", "cluster-announce-external", "", "cluster-announce-port", 7777);
            eventually(() -> assertThat(outside.run("GET a")).isEqualTo("-MOVED 15495 b.local:7777"));
            eventually(() -> assertThat(redis.call("GET", "a")).hasToString("-MOVED 15495 ::1:7777"));
        }
        for (String bad : List.of("host", "host:0", "host:65536", "::1:7000", "[host]:1", "a b:1", ":1")) {
            assertThat(other.call("CONFIG", "SET", "cluster-announce-external", bad)
                            .text())
                    .contains("must be host:port");
        }
        assertThat(redis.log()).doesNotContain("unknown extension");
    }

    /** Each name also has an IPv4 address at which its node would answer, and which the cluster must not take up. */
    @Test
    void peersAreFoundByHostnameAfterEveryAddressHasChanged(@TempDir Path directory) {
        String script = """
                server=$1 cli=$2 pids=
                cd "$3"
                trap 'kill -9 $pids' EXIT
                export REDSHANK_JAVA_OPTS="-XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=$PWD/hosts"
                await() {
                  pattern=$1; shift
                  for _ in $(seq 600); do "$cli" -h "$@" 2>&1 | grep "$pattern" && return; sleep 0.1; done
                  echo "gave up on $pattern"; cat ./*.log; exit 1
                }
                start() {
                  for n in 1 2; do
                    ip address add "$1::$n/64" dev lo nodad
                    "$server" --bind "$1::$n" "127.0.0.$n" --cluster-announce-ip "$1::$n" --cluster-enabled yes \\
                      --cluster-config-file "$n.conf" --dbfilename "$n.rdb" --save '' --protected-mode no \\
                      --cluster-announce-hostname "node$n" --cluster-secret hush >>"$n.log" 2>&1 &
                    pids="$pids $!"
                  done
                  for n in 1 2; do await myself "$1::$n" cluster nodes; done
                }
                ip link set lo up
                start fd00:1
                "$cli" -h fd00:1::1 cluster addslotsrange 0 8191
                "$cli" -h fd00:1::2 cluster addslotsrange 8192 16383
                "$cli" -h fd00:1::1 cluster meet fd00:1::2 6379
                await ',node2 master' fd00:1::1 cluster nodes
                await ',node1 master' fd00:1::2 cluster nodes
                for n in 1 2; do await OK fd00:1::$n cluster saveconfig; done
                kill -9 $pids; wait; pids=
                for n in 1 2; do ip address del fd00:1::$n/64 dev lo; done
                start fd00:2
                printf '127.0.0.1 node1\\nfd00:2::1 node1\\n127.0.0.2 node2\\nfd00:2::2 node2\\n' >hosts
                await 'MOVED 15495 fd00:2::2:6379' fd00:2::1 get a
                await 'MOVED 3300 fd00:2::1:6379' fd00:2::2 get b
                ss -Htn4 | wc -l | sed 's/^/IPv4 links: /'
                """;
        Namespaces.assumeAvailable();
        Tool.Result result =
                Namespaces.run(script, Product.REDSHANK.executable(), Product.REDIS_CLI.executable(), directory);
        assertThat(result.output()).contains("MOVED 3300 fd00:2::1:6379\n", "IPv4 links: 0");
    }

    private static Server onIpv6(Product product, String... arguments) {
        return SERVERS.create(product, Clusters.arguments(arguments))
                .withHost("::1")
                .launch();
    }
}
