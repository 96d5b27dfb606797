package dev.redshank.operator.nodes;

import dev.redshank.operator.access.ClusterTls;
import java.io.IOException;
import java.net.Socket;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.DefaultJedisSocketFactory;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** Connects over the real network, with TLS if the cluster has it. */
record TcpDialler(@Nullable ClusterTls tls) implements Dialler {
    @Override
    public Socket dial(HostAndPort address, JedisClientConfig config) {
        Socket socket = new DefaultJedisSocketFactory(address, config).createSocket();
        try {
            return tls == null ? socket : tls.secure(socket);
        } catch (IOException e) {
            throw new JedisConnectionException("TLS failed: " + e.getMessage(), e);
        }
    }

    @Override
    public boolean isThreadSafe() {
        return true;
    }
}
