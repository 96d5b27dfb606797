package dev.redshank.simulation.sentinel;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;

/**
 * Keeps writing to one server, whatever its role, so that a deposed primary takes writes that it must later drop. It
 * never waits, and so goes on while a node loads.
 */
final class Writer {
    static final int KEYS = 10;

    private static final int INTERVAL_MS = 100;
    private static final String PADDING = ".".repeat(200);

    private final Rig rig;
    private final RigNode server;
    private RigClient connection;
    private int sent;
    private int acknowledged;
    private boolean stopped;

    Writer(Rig rig, RigNode server) {
        this.rig = rig;
        this.server = server;
        rig.after(INTERVAL_MS, this::write);
    }

    int acknowledged() {
        return acknowledged;
    }

    void stop() {
        stopped = true;
    }

    private void write() {
        while (connection != null && connection.hasReply()) {
            acknowledged += connection.receive() instanceof Long ? 1 : 0;
        }
        if (stopped) {
            return;
        }
        if (server.isRunning()) {
            if (connection == null || connection.isClosed()) {
                connection = server.connect();
            }
            connection.send(List.of("RPUSH", "list" + sent % KEYS, server.ip() + "-" + sent + PADDING));
            sent++;
        }
        rig.after(INTERVAL_MS, this::write);
    }
}
