package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.exceptions.JedisAskDataException;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisRedirectionException;

/** Runs commands, and follows redirects by forwarding a port to each pod that they name. */
final class CliCommand {
    private static final int MAX_REDIRECTS = 8;
    private static final Set<String> STREAMING = Set.of("subscribe", "psubscribe", "ssubscribe", "monitor");

    private final ClusterAccess cluster;
    private final Map<NodePod, Connection> connections = new HashMap<>();
    private final boolean terminal =
            Optional.ofNullable(System.console()).filter(Console::isTerminal).isPresent();
    private NodePod pod;
    private boolean inTransaction;
    private boolean watching;

    CliCommand(ClusterAccess cluster, NodePod pod) {
        this.cluster = cluster;
        this.pod = pod;
    }

    /** Runs each line of standard input, and returns whether none failed. */
    boolean runInput() throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, ISO_8859_1));
        boolean succeeded = true;
        while (true) {
            if (terminal) {
                System.out.print(pod.name() + "> ");
            }
            String line = input.readLine();
            if (line == null || line.strip().matches("(?i)quit|exit")) {
                return succeeded || terminal;
            }
            try {
                List<byte[]> words = InputLineSplitter.split(line);
                succeeded &= words.isEmpty() || run(words);
            } catch (PluginException e) {
                System.err.println("error: " + e.getMessage());
                succeeded = false;
            }
        }
    }

    /** Runs one command and prints its reply. Returns false if the reply is an error. */
    boolean run(List<byte[]> words) {
        String name = new String(words.getFirst(), ISO_8859_1).toLowerCase(Locale.ROOT);
        try {
            print(send(words));
            inTransaction |= name.equals("multi");
            watching |= name.equals("watch");
            while (STREAMING.contains(name) && !inTransaction) {
                print(connection().getOne());
            }
            return true;
        } catch (JedisDataException e) {
            System.err.println("(error) " + e.getMessage());
            return false;
        } finally {
            inTransaction &= !Set.of("exec", "discard", "reset").contains(name);
            watching &= !Set.of("exec", "discard", "reset", "unwatch").contains(name);
        }
    }

    private @Nullable Object send(List<byte[]> words) {
        for (int redirects = 0; ; redirects++) {
            try {
                connection().sendCommand(words::getFirst, words.stream().skip(1).toArray(byte[][]::new));
                return connection().getOne();
            } catch (JedisRedirectionException e) {
                // A redirect is not followed after MULTI or WATCH, since the other node knows nothing of either.
                if (inTransaction || watching || redirects == MAX_REDIRECTS) {
                    throw e;
                }
                pod = cluster.pods().stream()
                        .filter(other -> other.isAt(e.getTargetNode().getHost()))
                        .findFirst()
                        .orElseThrow(() -> e);
                if (e instanceof JedisAskDataException) {
                    connection().executeCommand(Protocol.Command.ASKING);
                }
            }
        }
    }

    private Connection connection() {
        return connections.computeIfAbsent(pod, _ -> {
            Connection connection = cluster.connect(pod).getConnection();
            connection.setSoTimeout(0);
            return connection;
        });
    }

    private void print(@Nullable Object reply) {
        System.out.writeBytes(
                ((terminal ? ReplyFormatter.readable(reply) : ReplyFormatter.raw(reply)) + "\n").getBytes(ISO_8859_1));
        if (System.out.checkError()) {
            throw new PluginException("standard output is closed");
        }
    }
}
