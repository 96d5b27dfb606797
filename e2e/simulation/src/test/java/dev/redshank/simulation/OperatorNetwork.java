package dev.redshank.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.operator.nodes.Dialler;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** The operator's way to the pods, on which it can be cut off from some, or die before any command. */
final class OperatorNetwork implements Dialler {
    /** Unwinds the reconciliation of an operator that has been killed. */
    static final class OperatorKilled extends RuntimeException {}

    private final Rig rig;
    private final Pods pods;
    private final List<List<RigNode>> partitions = new ArrayList<>();
    private int writesLeft = -1;

    OperatorNetwork(Rig rig, Pods pods) {
        this.rig = rig;
        this.pods = pods;
    }

    /** Returns what ends the partition. */
    Runnable cutOff(List<RigNode> nodes) {
        partitions.add(nodes);
        return () -> partitions.remove(nodes);
    }

    void killAfterWrites(int count) {
        writesLeft = count;
    }

    @Override
    public Socket dial(HostAndPort address, JedisClientConfig config) {
        RigNode node = pods.all().stream()
                .map(Pod::node)
                .filter(each -> each.ip().equals(address.getHost()))
                .findAny()
                .orElse(null);
        if (node == null || isCutOff(node)) {
            rig.advance(config.getConnectionTimeoutMillis());
            throw new JedisConnectionException("Connect timed out");
        }
        if (!node.isRunning()) {
            throw new JedisConnectionException("Connection refused");
        }
        RigSocket socket = new RigSocket(rig, node.connect(), () -> isCutOff(node), this::beforeWrite);
        socket.setSoTimeout(config.getSocketTimeoutMillis());
        return socket;
    }

    @Override
    public boolean isThreadSafe() {
        return false;
    }

    private boolean isCutOff(RigNode node) {
        return partitions.stream().anyMatch(side -> side.contains(node));
    }

    private void beforeWrite(byte[] bytes) {
        Violation.check(
                !new String(bytes, ISO_8859_1).contains("SETSLOT"),
                () -> "the operator moves slots key by key, which keeps durable mode's promise only without failovers");
        if (writesLeft >= 0 && writesLeft-- == 0) {
            throw new OperatorKilled();
        }
    }
}
