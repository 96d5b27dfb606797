package dev.redshank.operator.nodes;

import dev.redshank.operator.topology.ServerState;
import java.util.Map;

/** Changes a running node's configuration. */
public final class ConfigClient {
    public sealed interface Outcome {}

    public record Applied() implements Outcome {}

    public record NeedsRestart() implements Outcome {}

    public record Rejected(String cause) implements Outcome {}

    private final NodeConnections connections;

    public ConfigClient(NodeConnections connections) {
        this.connections = connections;
    }

    public Outcome set(ServerState node, String directive, String value) {
        try {
            connections.run(node.pod(), jedis -> jedis.configSet(directive, value));
            return new Applied();
        } catch (NodeException e) {
            if (!e.isRefusal()) {
                throw e;
            }
            boolean fixed = e.reason().endsWith("can't set immutable config")
                    || e.reason().endsWith("can't set protected config");
            return fixed ? new NeedsRestart() : new Rejected(e.reason());
        }
    }

    /** Sets all directives or none. A refusal is thrown as a {@link NodeException}. */
    public void setAll(ServerState node, Map<String, String> directives) {
        connections.run(node.pod(), jedis -> jedis.configSet(directives));
    }
}
