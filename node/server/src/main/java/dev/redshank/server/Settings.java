package dev.redshank.server;

import dev.redshank.config.CommandLine;
import dev.redshank.config.Config;
import dev.redshank.config.ConfigLoader;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.acl.AccessSettings;
import dev.redshank.feature.admin.ShutdownSettings;
import dev.redshank.feature.cluster.ClusterSettings;
import dev.redshank.feature.diagnostics.DiagnosticsSettings;
import dev.redshank.feature.metrics.MetricsSettings;
import dev.redshank.feature.persistence.PersistenceSettings;
import dev.redshank.feature.pubsub.PubSubSettings;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.feature.scripting.ScriptSettings;
import dev.redshank.feature.sentinel.SentinelSettings;
import dev.redshank.feature.tracking.TrackingSettings;
import dev.redshank.store.StoreSettings;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Set;

/** All directives, by the part of the node that reads them. */
public final class Settings {
    public final Config config = new Config();
    final ServerSettings server;
    final PersistenceSettings persistence;
    final StoreSettings store = new StoreSettings(config);
    final ReplicationSettings replication = new ReplicationSettings(config);
    final ClusterSettings cluster = new ClusterSettings(config);
    final AccessSettings access = new AccessSettings(config);
    final PubSubSettings pubSub = new PubSubSettings(config);
    final TrackingSettings tracking = new TrackingSettings(config);
    final ScriptSettings script = new ScriptSettings(config);
    final DiagnosticsSettings diagnostics = new DiagnosticsSettings(config);
    final MetricsSettings metrics = new MetricsSettings(config);
    final ShutdownSettings shutdown = new ShutdownSettings(config);
    final SentinelSettings sentinel = new SentinelSettings(config);

    public Settings(Path currentDirectory) {
        server = new ServerSettings(config, currentDirectory);
        persistence = new PersistenceSettings(config, server.directory);
    }

    /** Applies the config file and the command line. Returns the names of the directives that mean nothing here. */
    public Set<String> load(CommandLine commandLine, InputStream standardInput) {
        if (commandLine.asksForSentinel()) {
            server.useSentinelMode();
        }
        Set<String> ignored = new ConfigLoader(config, server.directory).load(commandLine, standardInput);
        sentinel.check(server, replication, persistence);
        return ignored;
    }
}
