package dev.redshank.operator.nodes;

import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Seat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/**
 * The connections of one pass, one to each pod. None is ever reopened, so a command can only reach the process whose
 * identity the pass observed, even if its address has since gone to another pod.
 */
public final class Connections implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Connections.class);
    private static final int CONNECT_TIMEOUT_MS = 2_000;
    static final int REPLY_TIMEOUT_MS = 5_000;

    private final int port;
    private final String password;
    private final JedisClientConfig config;
    private final Map<Seat, Jedis> open = new ConcurrentHashMap<>();

    public Connections(int port, String password) {
        this.port = port;
        this.password = password;
        config = DefaultJedisClientConfig.builder()
                .password(password)
                .connectionTimeoutMillis(CONNECT_TIMEOUT_MS)
                .socketTimeoutMillis(REPLY_TIMEOUT_MS)
                .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
                .build();
    }

    int port() {
        return port;
    }

    String password() {
        return password;
    }

    void connect(Pod pod) {
        try {
            open.put(pod.seat(), new Jedis(new HostAndPort(pod.ip(), port), config));
        } catch (JedisException e) {
            throw translate(e);
        }
    }

    <T> T call(Pod pod, Function<Jedis, T> commands) {
        Jedis jedis = open.get(pod.seat());
        if (jedis == null || jedis.isBroken()) {
            throw new NodeException("the connection to " + pod.name() + " is lost", false);
        }
        try {
            return commands.apply(jedis);
        } catch (JedisException e) {
            throw translate(e);
        }
    }

    void run(Pod pod, Consumer<Jedis> commands) {
        call(pod, jedis -> {
            commands.accept(jedis);
            return jedis;
        });
    }

    /** An error reply may quote the command, and with it the password. */
    private NodeException translate(JedisException e) {
        return new NodeException(
                String.valueOf(e.getMessage()).replace(password, "(password)"), e instanceof JedisDataException);
    }

    @Override
    public void close() {
        for (Jedis jedis : open.values()) {
            try {
                jedis.close();
            } catch (JedisException e) {
                LOG.debug("A connection was already broken when it was closed", e);
            }
        }
    }
}
