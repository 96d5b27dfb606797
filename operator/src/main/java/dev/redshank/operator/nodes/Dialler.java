package dev.redshank.operator.nodes;

import java.net.Socket;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;

/** Opens the sockets that lead to nodes. A simulation replaces the network here. */
public interface Dialler {
    /** Connects with the config's timeouts, or throws a JedisConnectionException. */
    Socket dial(HostAndPort address, JedisClientConfig config);

    /** Whether several threads may dial and use the sockets at once. If not, nodes are observed one after another. */
    boolean isThreadSafe();
}
