package dev.redshank.e2e.sentinel;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Three sentinels watch two groups at once: one of our nodes, and one of Redis servers. */
class SentinelFailoverIT {
    private static final String OURS = "ours";
    private static final String REDIS = "redis";
    private static final int OUT_OF_REACH = 4;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    /** The primary of each comes first. Every test leaves them whole. */
    private static final Map<String, List<Server>> GROUPS = new TreeMap<>();

    @BeforeAll
    static void startServers() {
        GROUPS.put(OURS, new ArrayList<>(SERVERS.start(3, Product.REDSHANK)));
        GROUPS.put(REDIS, new ArrayList<>(SERVERS.start(3, Product.REDIS, "--repl-diskless-sync-delay", "0")));
        GROUPS.values()
                .forEach(
                        group -> group.stream().skip(1).forEach(replica -> Replicas.attach(replica, group.getFirst())));
    }

    /** In a mixed quorum only the lone sentinel may lead the first group, so it needs a vote of the other kind. */
    @ParameterizedTest
    @CsvSource({"REDSHANK,REDSHANK", "REDIS,REDSHANK", "REDSHANK,REDIS"})
    void killingThePrimaryLeadsToOnePromotionThatClientsFollow(Product one, Product two) throws IOException {
        List<Server> sentinels = Stream.of(one, two, two)
                .map(product -> Sentinels.create(
                        SERVERS, product, monitor(OURS, product == one ? 2 : OUT_OF_REACH) + monitor(REDIS, 2)))
                .map(Server::launch)
                .toList();
        List<Wire> wires = sentinels.stream()
                .map(Sentinels::awaitAnswer)
                .map(Server::connect)
                .toList();
        wires.forEach(Sentinels::hurry);
        GROUPS.keySet().forEach(name -> wires.forEach(wire -> Sentinels.awaitDiscovery(wire, name, 2, 2)));

        try (SentinelClients clients = new SentinelClients(sentinels, GROUPS.keySet())) {
            GROUPS.forEach((name, group) -> {
                group.getFirst().call("FLUSHALL");
                clients.write(name, "before");
                awaitReplicas(group);
            });

            GROUPS.values().forEach(group -> group.getFirst().kill());
            awaitPromotions(wires);

            GROUPS.forEach((name, group) -> {
                clients.write(name, "after");
                for (String client : SentinelClients.NAMES) {
                    assertThat(group.getFirst()
                                    .call("MGET", "before:" + client, "after:" + client)
                                    .texts())
                            .containsExactly(client, client);
                }
            });
        }

        GROUPS.values().forEach(group -> group.getLast().launch());
        GROUPS.values().forEach(SentinelFailoverIT::awaitReplicas);
        for (String name : GROUPS.keySet()) {
            List<String> selections = sentinels.stream()
                    .flatMap(sentinel -> sentinel.log().lines())
                    .filter(line -> line.contains("+selected-slave") && line.contains("@ " + name))
                    .map(line -> line.substring(line.indexOf("+selected-slave")))
                    .toList();
            // A Redis sentinel votes again for any later epoch, so with one there may be two leaders, who must agree.
            assertThat(one == two ? selections : Set.copyOf(selections)).hasSize(1);
        }
    }

    /** Puts each group's new primary first, and the old one last. */
    private static void awaitPromotions(List<Wire> sentinels) {
        Set<String> open = new HashSet<>(GROUPS.keySet());
        open.forEach(name -> sentinels.forEach(sentinel -> Sentinels.losePatience(sentinel, name)));
        eventually(() -> {
            open.removeIf(name -> hasMoved(sentinels, name));
            assertThat(open).as("groups without a new primary").isEmpty();
        });
        GROUPS.forEach((name, group) -> eventually(() -> assertThat(sentinels)
                .extracting(sentinel -> Sentinels.primaryPort(sentinel, name))
                .containsOnly(group.getFirst().port())));
    }

    private static boolean hasMoved(List<Wire> sentinels, String name) {
        List<Server> group = GROUPS.get(name);
        List<Integer> named = sentinels.stream()
                .map(sentinel -> Sentinels.primaryPort(sentinel, name))
                .toList();
        Optional<Server> promoted = group.stream()
                .skip(1)
                .filter(server -> named.contains(server.port()))
                .findAny();
        promoted.ifPresent(primary -> {
            sentinels.forEach(sentinel -> Sentinels.setDownAfter(sentinel, name, Sentinels.PATIENT_MS));
            group.add(group.removeFirst());
            group.remove(primary);
            group.addFirst(primary);
        });
        return promoted.isPresent();
    }

    private static void awaitReplicas(List<Server> group) {
        group.stream().skip(1).forEach(replica -> Replicas.awaitSync(replica, group.getFirst()));
    }

    private static String monitor(String name, int quorum) {
        return Sentinels.monitor(name, GROUPS.get(name).getFirst(), quorum);
    }
}
