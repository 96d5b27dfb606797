package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.id;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs the same scripts on a cluster of ours and on one of Redis. Keys tagged {b} are in slot 3300, on node 0. */
class RepliesIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static List<Server> ours;
    private static List<Server> redis;

    @BeforeAll
    static void formBoth() {
        ours = Clusters.ours(SERVERS, 2, 3);
        redis = Clusters.form(SERVERS, 2, Product.REDIS, Product.REDIS, Product.REDIS);
    }

    @Test
    void keysOfSeveralSlotsAreAllowedOnRequestWhileOneShardHasThemAll() {
        List<Server> nodes = Clusters.ours(SERVERS, 1, 2);
        Server primary = nodes.getFirst();
        assertThat(primary.call("MSET", "a", 1, "b", 2).toString()).startsWith("-CROSSSLOT");

        Clusters.ok(primary, "CONFIG", "SET", "cluster-allow-cross-slot", "yes", "cluster-require-full-coverage", "no");
        Clusters.ok(primary, "MSET", "a", 1, "b", 2);
        Clusters.ok(primary, "RENAME", "a", "c");
        assertThat(primary.call("EVAL", "#!lua\nreturn {redis.call('get', 'b'), redis.call('get', 'c')}", 0)
                        .texts())
                .containsExactly("2", "1");
        Clusters.awaitReplicaOf(nodes.get(1), primary);
        assertThat(nodes.get(1).call("DBSIZE").number()).isEqualTo(2);

        Clusters.ok(primary, "CLUSTER", "DELSLOTS", 0);
        assertThat(primary.call("MGET", "b", "c").toString()).startsWith("-CROSSSLOT");
    }

    @Test
    void badArguments() {
        compare("""
                0 CLUSTER; CLUSTER nonsense; CLUSTER MYID x; CLUSTER MEET nowhere 1; CLUSTER MEET 127.0.0.1 70000
                0 CLUSTER MEET 127.0.0.1 1 2 3; CLUSTER FORGET x; CLUSTER FORGET <0>; CLUSTER REPLICATE x
                0 CLUSTER REPLICATE <0>; CLUSTER REPLICATE <1>; CLUSTER REPLICATE <2>; CLUSTER REPLICAS <2>; CLUSTER SLAVES x
                0 CLUSTER FAILOVER; CLUSTER FAILOVER x; CLUSTER FAILOVER FORCE x; CLUSTER RESET x; CLUSTER RESET HARD x
                0 CLUSTER ADDSLOTS 1; CLUSTER ADDSLOTS x; CLUSTER ADDSLOTS 16384; CLUSTER DELSLOTS 1 1; CLUSTER DELSLOTS -1
                0 CLUSTER ADDSLOTSRANGE 5 1; CLUSTER ADDSLOTSRANGE 1 2 3; CLUSTER DELSLOTSRANGE 1 5 3 9
                0 CLUSTER SET-CONFIG-EPOCH -1; CLUSTER SET-CONFIG-EPOCH 5; CLUSTER SET-CONFIG-EPOCH x
                0 CLUSTER COUNTKEYSINSLOT 16384; CLUSTER COUNTKEYSINSLOT x; CLUSTER GETKEYSINSLOT 1 -1
                0 CLUSTER COUNT-FAILURE-REPORTS x; CLUSTER COUNT-FAILURE-REPORTS <1>; CLUSTER SAVECONFIG
                0 CLUSTER SETSLOT x STABLE; CLUSTER SETSLOT 1 x; CLUSTER SETSLOT 1 NODE; CLUSTER SETSLOT 1 NODE x
                0 CLUSTER SETSLOT 1 IMPORTING <1>; CLUSTER SETSLOT 9999 MIGRATING <1>; CLUSTER SETSLOT 1 MIGRATING x
                0 CLUSTER SETSLOT 1 MIGRATING <2>; CLUSTER SETSLOT 1 NODE <2>; SELECT 1; REPLICAOF NO ONE
                0 CONFIG SET cluster-announce-hostname a_b; CONFIG SET cluster-port 1; CONFIG GET cluster-slave-no-failover
                2 CLUSTER FORGET <0>; CLUSTER SETSLOT 1 STABLE
                """);
    }

    @Test
    void redirects() {
        compare("""
                0 CLUSTER KEYSLOT {b}x; CLUSTER KEYSLOT {}b; GET a; MGET a b; MGET {b}x {b}y; ASKING; GET a
                0 MULTI; GET a; EXEC; MULTI; GET b; GET c; EXEC
                2 GET b; READONLY; GET b; SET b 1; GET a; MULTI; GET b; EXEC; READWRITE; GET b
                """);
    }

    @Test
    void aSlotOnTheMove() {
        compare("""
                0 MSET {b}1 1 {b}2 2; CLUSTER COUNTKEYSINSLOT 3300; CLUSTER GETKEYSINSLOT 3300 0; CLUSTER RESET; CLUSTER FLUSHSLOTS
                1 CLUSTER SETSLOT 3300 IMPORTING <0>
                0 CLUSTER SETSLOT 3300 MIGRATING <1>; MIGRATE 127.0.0.1 (1) {b}1 0 60000; MIGRATE 127.0.0.1 (1) {b}1 0 60000
                0 GET {b}1; GET {b}2; MGET {b}1 {b}2; MGET {b}1 {b}3; CLUSTER GETKEYSINSLOT 3300 9; CLUSTER SETSLOT 3300 NODE <1>
                1 GET {b}1; ASKING; GET {b}1; GET {b}1; ASKING; MGET {b}1 {b}2; ASKING; MGET {b}3 {b}3
                1 ASKING; MULTI; GET {b}1; DEL {b}1; EXEC; CLUSTER SETSLOT 3300 STABLE; ASKING; GET {b}1
                0 CLUSTER SETSLOT 3300 STABLE; GET {b}1; DEL {b}2
                """);
    }

    @Test
    void reportsHaveTheSameShape() {
        for (String report : List.of("SHARDS", "LINKS", "NODES", "REPLICAS <0>")) {
            Function<List<Server>, String> shape = nodes -> run(nodes, "2 HELLO 3; CLUSTER " + report)
                    .getLast()
                    .replaceAll("\\d+|loading|online", "")
                    .chars()
                    .sorted()
                    .mapToObj(Character::toString)
                    .collect(Collectors.joining());
            assertThat(shape.apply(ours)).as(report).isEqualTo(shape.apply(redis));
        }
        for (String field : List.of(
                "state",
                "slots_assigned",
                "slots_ok",
                "slots_pfail",
                "slots_fail",
                "known_nodes",
                "size",
                "my_epoch")) {
            assertThat(Clusters.info(ours.get(2), "cluster_" + field))
                    .isNotNull()
                    .isEqualTo(Clusters.info(redis.get(2), "cluster_" + field));
        }
    }

    private static void compare(String script) {
        assertThat(run(ours, script)).containsExactlyElementsOf(run(redis, script));
    }

    /** Each line is a node's number and the commands for one connection. {@code <n>} is a node's id, {@code (n)} its port. */
    private static List<String> run(List<Server> nodes, String script) {
        Map<String, String> names = new LinkedHashMap<>();
        for (int i = 0; i < nodes.size(); i++) {
            names.put("<" + i + ">", id(nodes.get(i)));
            names.put("(" + i + ")", String.valueOf(nodes.get(i).port()));
        }
        List<String> transcript = new ArrayList<>();
        for (String line : script.lines().toList()) {
            Wire wire = nodes.get(line.charAt(0) - '0').connect();
            for (String command : line.substring(2).split("; ", -1)) {
                String request = command;
                for (Map.Entry<String, String> name : names.entrySet()) {
                    request = request.replace(name.getKey(), name.getValue());
                }
                String reply = wire.run(request);
                for (Map.Entry<String, String> name : names.entrySet()) {
                    reply = reply.replace(name.getValue(), name.getKey());
                }
                transcript.add(command + " -> " + reply);
            }
        }
        return transcript;
    }
}
