package dev.redshank.engine;

import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Keyspace;
import java.util.EnumSet;
import java.util.Set;

/**
 * Decides between commands whether expired keys are deleted or only hidden. Only a primary that accepts writes deletes
 * them.
 */
public final class ExpiryControl {
    /** Why this node must not write deletions of its own. */
    public enum Obstacle {
        /** The node is a replica, and waits for its primary's deletions. */
        REPLICA,
        WRITES_PAUSED,
        /** In durable mode, a deletion that cannot be committed would make the data unreadable. */
        WRITES_REFUSED
    }

    private final Keyspace keyspace;
    private final CallStack callStack;
    private final Set<Obstacle> obstacles = EnumSet.noneOf(Obstacle.class);
    private int importSources;

    public ExpiryControl(Keyspace keyspace, CallStack callStack) {
        this.keyspace = keyspace;
        this.callStack = callStack;
    }

    public void set(Obstacle obstacle, boolean applies) {
        if (applies) {
            obstacles.add(obstacle);
        } else {
            obstacles.remove(obstacle);
        }
        restore();
    }

    /** Counts the clients with {@link ClientFlag#IMPORT_SOURCE}. While there is one, expired keys are only hidden. */
    public void countImportSource(boolean added) {
        importSources += added ? 1 : -1;
        restore();
    }

    /** Chooses the expiry mode for a client's outermost command. */
    void prepare(Client client, Command command) {
        if (client.mustBeObeyed() || client.has(ClientFlag.IMPORT_SOURCE)) {
            keyspace.setExpiryMode(ExpiryMode.IGNORE);
        } else if (keyspace.expiryMode() == ExpiryMode.HIDE && !command.isPureRead() && obstacles.isEmpty()) {
            // An import holds expiry back, but another client's write must not build on an expired key.
            keyspace.setExpiryMode(ExpiryMode.DELETE);
        }
    }

    /**
     * Returns to the node's own expiry mode. A running command keeps its mode, and the executor calls this again when
     * it ends.
     */
    void restore() {
        if (!callStack.isRunning()) {
            keyspace.setExpiryMode(obstacles.isEmpty() && importSources == 0 ? ExpiryMode.DELETE : ExpiryMode.HIDE);
        }
    }
}
