package dev.redshank.operator.nodes;

import dev.redshank.operator.access.ClusterTls;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.Login;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.CommandArguments;
import redis.clients.jedis.Connection;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.exceptions.JedisAccessControlException;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/**
 * The connections of one reconciliation, one to each pod. None is ever reopened, so a command can only reach the
 * process whose identity was observed, even if its address has since gone to another pod.
 */
public final class NodeConnections implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NodeConnections.class);
    private static final int CONNECT_TIMEOUT_MS = 2_000;
    static final int REPLY_TIMEOUT_MS = 5_000;
    private static final JedisClientConfig CONFIG = DefaultJedisClientConfig.builder()
            .connectionTimeoutMillis(CONNECT_TIMEOUT_MS)
            .socketTimeoutMillis(REPLY_TIMEOUT_MS)
            .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
            .build();

    private final int port;
    private final Keyring keyring;
    private final Dialler dialler;
    private final Map<PodIndex, Jedis> open = new ConcurrentHashMap<>();

    public NodeConnections(int port, Keyring keyring, @Nullable ClusterTls tls) {
        this(port, new TcpDialler(tls), keyring);
    }

    public NodeConnections(int port, Dialler dialler, Keyring keyring) {
        this.port = port;
        this.keyring = keyring;
        this.dialler = dialler;
    }

    boolean isThreadSafe() {
        return dialler.isThreadSafe();
    }

    int port() {
        return port;
    }

    Login peerLogin() {
        return keyring.peerLogin();
    }

    void connect(PodState pod) {
        if (pod.ip().isEmpty()) {
            throw new NodeException("it has no address of the family in spec.network.ipFamily", false);
        }
        try {
            open.put(pod.index(), new Jedis(() -> dialler.dial(new HostAndPort(pod.ip(), port), CONFIG), CONFIG));
        } catch (JedisException e) {
            throw translate(e);
        }
        run(pod, this::logIn);
    }

    private void logIn(Jedis jedis) {
        for (Login login : keyring.operatorLogins()) {
            try {
                jedis.auth(login.user(), login.password());
                return;
            } catch (JedisAccessControlException _) {
                LOG.debug("A node refused user {}", login.user());
            }
        }
        throw new NodeException("it refuses this cluster's passwords", true);
    }

    <T> T call(PodState pod, Function<Jedis, T> commands) {
        Jedis jedis = open.get(pod.index());
        if (jedis == null || jedis.isBroken()) {
            throw new NodeException("the connection to " + pod.name() + " is lost", false);
        }
        try {
            return commands.apply(jedis);
        } catch (JedisException e) {
            throw translate(e);
        }
    }

    void run(PodState pod, Consumer<Jedis> commands) {
        call(pod, jedis -> {
            commands.accept(jedis);
            return jedis;
        });
    }

    /** Sends all commands, then reads all replies. Any error among the replies is thrown. */
    List<Object> pipeline(PodState pod, List<CommandArguments> commands) {
        return call(pod, jedis -> {
            Connection connection = jedis.getConnection();
            commands.forEach(connection::sendCommand);
            List<Object> replies = connection.getMany(commands.size());
            throwAnyError(replies);
            return replies;
        });
    }

    private static void throwAnyError(Object reply) {
        if (reply instanceof JedisDataException error) {
            throw error;
        }
        if (reply instanceof List<?> replies) {
            replies.forEach(NodeConnections::throwAnyError);
        }
    }

    /** Redacts the message, because an error reply may quote the command and with it a password. */
    private NodeException translate(JedisException e) {
        return new NodeException(keyring.redact(String.valueOf(e.getMessage())), e instanceof JedisDataException);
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
