package dev.redshank.feature.sentinel;

import dev.redshank.config.Config;
import dev.redshank.config.RepeatedDirective;
import dev.redshank.config.StartupException;
import dev.redshank.engine.ServerSettings;
import dev.redshank.server.Settings;
import java.util.List;

/** Whether this process is a sentinel, and its {@code sentinel} directives. An ordinary node loads nothing else here. */
public final class SentinelSettings {
    private static final int DEFAULT_PORT = 26379;

    final RepeatedDirective lines;
    private boolean on;

    public SentinelSettings(Config config) {
        lines = config.repeated("sentinel");
    }

    public boolean isOn() {
        return on;
    }

    /** Call before the config is read, since the mode has defaults of its own. */
    public void turnOn(ServerSettings server) {
        on = true;
        server.port.set(DEFAULT_PORT);
        server.protectedMode.set(false);
    }

    /** Call once the config has been read. */
    public void check(Settings settings) {
        if (!on) {
            if (!lines.found().isEmpty()) {
                throw lines.found().getFirst().refuse("this directive needs Sentinel mode; start with --sentinel");
            }
        } else if (settings.server.isCluster()
                || settings.replication.replicaOf.get().isPresent()) {
            throw new StartupException("a sentinel holds no data, so it takes neither cluster-enabled nor replicaof");
        } else if (!settings.persistence.saveRules.isDefault()) {
            // A rule can ask for a save without any change, which would replace the file of a server in the same dir.
            settings.persistence.saveRules.set(List.of());
        }
    }
}
