package dev.redshank.feature.sentinel;

import dev.redshank.config.Config;
import dev.redshank.config.RepeatedDirective;
import dev.redshank.config.StartupException;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.persistence.PersistenceSettings;
import dev.redshank.feature.replication.ReplicationSettings;
import java.util.List;

/** The {@code sentinel} directives. It is the one class of this package that an ordinary node loads. */
public final class SentinelSettings {

    final RepeatedDirective lines;

    public SentinelSettings(Config config) {
        lines = config.repeated("sentinel");
    }

    /** Call once the config has been read. */
    public void check(ServerSettings server, ReplicationSettings replication, PersistenceSettings persistence) {
        if (!server.isSentinel()) {
            if (!lines.found().isEmpty()) {
                throw lines.found().getFirst().refuse("this directive needs Sentinel mode; start with --sentinel");
            }
        } else if (server.isCluster() || replication.replicaOf.get().isPresent()) {
            throw new StartupException("a sentinel holds no data, so it takes neither cluster-enabled nor replicaof");
        } else if (!persistence.saveRules.isDefault()) {
            // A rule can ask for a save without any change, which would replace the file of a server in the same dir.
            persistence.saveRules.set(List.of());
        }
    }
}
