package dev.redshank.e2e.differential;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Contents;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sends the same random commands to our node, to Redis and to Valkey, in both protocols. Each reply must be one that a
 * real server gave: the peers differ in wording, and in which bugs they have mended. After each round the data must equal a
 * peer's: on the node, on its replica, and after a reload from disk. Where that peer is Redis 8, each also follows the other as a
 * replica. The node runs on the checking
 * allocator, so a leak fails the test when it stops.
 */
final class Differential {
    static final long FIRST_SEED = Long.getLong("redshank.seed", 1);
    static final int ROUNDS = Integer.getInteger("redshank.rounds", 4);
    private static final int SHOWN_CHARS = 600;

    private final Server ours;
    private final Server replica;
    private final Map<Product, Server> peers = new EnumMap<>(Product.class);
    private final Server replicaOfRedis8;
    private final Server redis8Replica;
    private final Server ownReplicaOfRedis8;
    private final Set<String> commandsSent = new TreeSet<>();

    Differential(Servers servers) {
        // With no threshold, defragmentation moves every block on each tick.
        List<Server> nodes = servers.start(
                3,
                Product.REDSHANK,
                "--enable-debug-command",
                "yes",
                "--active-defrag-ignore-bytes",
                "0",
                "--active-defrag-threshold-lower",
                "0",
                "--active-defrag-cycle-min",
                "5",
                "--hz",
                "200");
        ours = nodes.get(0);
        replica = nodes.get(1);
        replica.call("REPLICAOF", Server.HOST, ours.port());
        Stream.of(Product.VALKEY, Product.REDIS, Product.REDIS_8).forEach(peer -> peers.put(peer, servers.start(peer)));
        replicaOfRedis8 = nodes.get(2);
        Replicas.attach(replicaOfRedis8, peers.get(Product.REDIS_8));
        ownReplicaOfRedis8 = servers.start(Product.REDIS_8);
        Replicas.attach(ownReplicaOfRedis8, peers.get(Product.REDIS_8));
        redis8Replica = servers.start(Product.REDIS_8);
        Replicas.attach(redis8Replica, ours);
    }

    /** In lower case. */
    Set<String> commandsSent() {
        return commandsSent;
    }

    Server node() {
        return ours;
    }

    void run(Generator generator) {
        for (long seed = FIRST_SEED; seed < FIRST_SEED + ROUNDS; seed++) {
            List<Server> servers = Stream.concat(
                            Stream.of(ours), generator.peers().stream().map(peers::get))
                    .toList();
            Dice dice = new Dice(seed);
            Map<String, String> settings = generator.settings(dice);
            Map<String, String> defaults = new HashMap<>();
            settings.keySet()
                    .forEach(name -> defaults.put(
                            name, ours.call("CONFIG", "GET", name).get(1).text()));
            configure(servers, settings);
            try {
                round(generator, dice, servers, seed);
            } finally {
                configure(servers, defaults);
            }
        }
    }

    private static void configure(List<Server> servers, Map<String, String> settings) {
        servers.forEach(server -> settings.forEach((name, value) -> server.call("CONFIG", "SET", name, value)));
    }

    private void round(Generator generator, Dice dice, List<Server> servers, long seed) {
        List<List<?>> commands = Stream.<List<?>>generate(() -> generator.next(dice))
                .limit(Generator.COMMANDS_PER_ROUND)
                .toList();
        List<List<Reply>> replies = new ArrayList<>();
        List<TimeSpan> ran = new ArrayList<>();
        for (Server server : servers) {
            long startMs = System.currentTimeMillis();
            replies.add(play(server, commands, 2 + seed % 2));
            ran.add(new TimeSpan(startMs, System.currentTimeMillis()));
        }
        for (int i = 0; i < commands.size(); i++) {
            List<?> command = commands.get(i);
            String name = command.getFirst().toString().toUpperCase(Locale.ROOT);
            commandsSent.add(name.toLowerCase(Locale.ROOT));
            List<Reply> answers = new ArrayList<>();
            for (List<Reply> ofServer : replies) {
                answers.add(
                        ofServer.get(i).isError()
                                ? ofServer.get(i)
                                : generator.normalise(name, command, ofServer.get(i)));
            }
            if (IntStream.range(1, servers.size()).noneMatch(peer -> agree(name, answers, ran, peer))) {
                throw new AssertionError(describe(seed, i, command, servers, answers));
            }
        }
        compareData(seed, servers.get(1));
        if (servers.contains(peers.get(
                Product.REDIS_8))) { // Redis does not log every change to a consumer group, so the model is its own
            // replica.
            Replicas.awaitSync(ownReplicaOfRedis8, peers.get(Product.REDIS_8));
            compareReplica(replicaOfRedis8, peers.get(Product.REDIS_8), ownReplicaOfRedis8, seed);
        }
        if (servers.get(1).product() == Product.REDIS_8) {
            compareReplica(redis8Replica, ours, ours, seed);
        }
    }

    /** The servers run one after the other, so a time to live is compared as the deadline that it stands for. */
    private static boolean agree(String name, List<Reply> answers, List<TimeSpan> ran, int peer) {
        return name.endsWith("TTL")
                ? TimeSpan.sameDeadlines(name, answers.getFirst(), ran.getFirst(), answers.get(peer), ran.get(peer))
                : answers.getFirst().equals(answers.get(peer));
    }

    private static List<Reply> play(Server server, List<List<?>> commands, long protocol) {
        try (Wire wire = new Wire(Server.HOST, server.port())) {
            Stream.of(
                            "HELLO " + protocol,
                            "FLUSHALL",
                            "SET a-string 7",
                            "RPUSH a-list 7",
                            "SADD a-set 7",
                            "HSET a-hash 7 7",
                            "ZADD a-zset 7 7",
                            "XADD a-stream 7-7 7 7")
                    .forEach(command -> assertThat(wire.run(command)).doesNotStartWith("-"));
            return wire.pipeline(commands.stream());
        }
    }

    private static void compareReplica(Server copy, Server primary, Server model, long seed) {
        Replicas.awaitSync(copy, primary);
        Contents.assertEqual(
                contents(copy),
                contents(model),
                "the data of a replica of " + primary.product() + " after seed " + seed);
    }

    private void compareData(long seed, Server model) {
        Map<String, String> expected = contents(model);
        Contents.assertEqual(contents(ours), expected, "the data after seed " + seed);
        eventually(() -> assertThat(replica.info("slave_repl_offset")).isEqualTo(ours.info("master_repl_offset")));
        eventually(() -> assertThat(replica.info("master_link_status")).isEqualTo("up"));
        Contents.assertEqual(contents(replica), expected, "the replica's data after seed " + seed);
        assertThat(ours.call("DEBUG", "RELOAD")).hasToString("+OK");
        Contents.assertEqual(contents(ours), expected, "the reloaded data after seed " + seed);
    }

    private static Map<String, String> contents(Server server) {
        try (Wire wire = new Wire(Server.HOST, server.port())) {
            return Contents.of(wire);
        }
    }

    private static String describe(long seed, int index, List<?> command, List<Server> servers, List<Reply> answers) {
        StringBuilder text =
                new StringBuilder("With -Dredshank.seed=" + seed + ", command " + index + " is " + shortened(command));
        for (int i = 0; i < servers.size(); i++) {
            text.append("\n  ").append(servers.get(i).product()).append(": ").append(shortened(answers.get(i)));
        }
        return text.toString();
    }

    private static String shortened(Object value) {
        String text = value.toString();
        return text.length() <= SHOWN_CHARS ? text : text.substring(0, SHOWN_CHARS) + "...";
    }
}
