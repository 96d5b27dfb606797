package dev.redshank.operator.nodes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterStatus.Shard;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.time.OperatorClock;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import dev.redshank.operator.topology.WorkerNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.RedisClusterClient;
import redis.clients.jedis.params.MigrateParams;

/** Observe, plan and act against real servers. {@code -Dserver=PATH} picks another than redis-server. */
class RealServersTest {
    private static final List<String> KEYS =
            IntStream.range(0, 2000).mapToObj(i -> "{" + i / 2 + "} key " + i).toList();

    private LocalServers servers;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path directory;

    @BeforeEach
    void createServers() {
        servers = new LocalServers(directory, System.getProperty("server", "redis-server"));
    }

    @AfterEach
    void stopServers() {
        servers.close();
    }

    @Test
    void keepsEveryKeyThroughScalingAndFaults() {
        stopHalfwayThroughASlot(1);
        servers.deleteAllPods();
        servers.converge();
        assertThat(servers.operator().status().shards())
                .extracting(Shard::slotCount)
                .containsExactly(8192, 8192);
        assertEveryKeyIsServed();

        PodState lost = servers.pods().stream()
                .filter(pod -> pod.name().equals(shard(0).primary()))
                .findFirst()
                .orElseThrow();
        servers.loseVolume(lost.index());
        servers.converge();
        assertThat(shard(0).replicas()).containsExactly(lost.name());
        assertEveryKeyIsServed();

        resize(1, 0);
        assertThat(shard(0).primary()).isEqualTo("pod-0-0");
        assertEveryKeyIsServed();
        try (NodeConnections connections = servers.connections()) {
            assertThat(servers.observe(connections).nodes())
                    .singleElement()
                    .matches(node -> node.view().peers().isEmpty());
        }
    }

    @Test
    void movesSlotsAtomicallyButForThoseThatAreHalfMovedWithoutMarks() throws IOException {
        servers = new LocalServers(directory, valkey());
        Step.MigrateSlots move = stopHalfwayThroughASlot(0);
        try (NodeConnections connections = servers.connections()) {
            servers.observe(connections)
                    .nodes()
                    .forEach(node -> new ClusterAdminClient(connections, OperatorClock.system())
                            .execute(new Step.CloseSlots(node, node.view().openSlots())));
        }
        servers.converge();
        assertEveryKeyIsServed();
        try (NodeConnections connections = servers.connections()) {
            servers.observe(connections);
            String calls = connections.call(move.from().pod(), jedis -> jedis.info("commandstats"));
            assertThat(calls)
                    .containsPattern("cmdstat_cluster\\|migrateslots:calls=16,.*rejected_calls=0,failed_calls=0");
        }
    }

    private static String valkey() throws IOException {
        Process peer = new ProcessBuilder("../scripts/peer", "valkey-server")
                .redirectErrorStream(true)
                .start();
        String output = new String(peer.getInputStream().readAllBytes(), UTF_8);
        boolean found = peer.onExit().join().exitValue() == 0;
        Assumptions.assumeTrue(found || System.getenv("CI") != null, output);
        assertThat(found).as(output).isTrue();
        return output.lines().toList().getLast();
    }

    private Step.MigrateSlots stopHalfwayThroughASlot(int replicas) {
        resize(1, replicas);
        try (RedisClusterClient client = client()) {
            KEYS.forEach(key -> client.set(key, key));
        }
        servers.operator().edit(2, replicas);
        Step.MigrateSlots move = (Step.MigrateSlots) servers.runUntil(
                step -> step instanceof Step.MigrateSlots next && next.slots().size() > 1);
        leaveHalfMoved(move);
        return move;
    }

    @Test
    void aNodeAtAnotherPodsAddressIsNotTakenForThatPod() {
        servers.operator().edit(1, 0);
        servers.runUntil(step -> step instanceof Step.Assign);
        PodIndex index = new PodIndex(7, 0);
        PodState stale = new PodState(
                index,
                "other",
                "other",
                servers.pods().getFirst().ip(),
                WorkerNode.NONE,
                PodState.Phase.RUNNING,
                false,
                PodState.Fault.NONE,
                "");
        try (NodeConnections connections = servers.connections()) {
            Observation seen = ClusterObserver.observe(
                    connections, new Inventory(new TreeMap<>(), List.of(stale), Set.of(), Set.of()));
            assertThat(seen.nodes()).isEmpty();
            assertThat(seen.errors().get(index)).contains("answered by 'pod-0-0'");
        }
    }

    /** Opens a slot, and moves one of its two or more keys. */
    private void leaveHalfMoved(Step.MigrateSlots move) {
        ServerState from = move.from();
        ServerState to = move.to();
        try (NodeConnections connections = servers.connections()) {
            servers.observe(connections);
            int slot = move.slots().stream()
                    .filter(candidate ->
                            connections.call(from.pod(), jedis -> jedis.clusterCountKeysInSlot(candidate)) > 1)
                    .findFirst()
                    .orElseThrow();
            connections.run(to.pod(), jedis -> jedis.clusterSetSlotImporting(slot, from.id()));
            connections.run(from.pod(), jedis -> {
                jedis.clusterSetSlotMigrating(slot, to.id());
                var auth = new MigrateParams().auth(LocalServers.PASSWORD);
                String key = jedis.clusterGetKeysInSlot(slot, 1).getFirst();
                assertThat(jedis.migrate(to.pod().ip(), LocalServers.PORT, 0, 5000, auth, key))
                        .isEqualTo("OK");
            });
        }
    }

    private void resize(int shards, int replicas) {
        servers.operator().edit(shards, replicas);
        servers.converge();
    }

    private Shard shard(int index) {
        return servers.operator().status().shards().get(index);
    }

    private void assertEveryKeyIsServed() {
        try (RedisClusterClient client = client()) {
            assertThat(KEYS).allMatch(key -> key.equals(client.get(key)));
        }
    }

    private RedisClusterClient client() {
        return RedisClusterClient.builder()
                .nodes(Set.of(new HostAndPort(servers.pods().getFirst().ip(), LocalServers.PORT)))
                .clientConfig(DefaultJedisClientConfig.builder()
                        .password(LocalServers.PASSWORD)
                        .build())
                .build();
    }
}
