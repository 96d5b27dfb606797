package dev.redshank.server;

import dev.redshank.config.Config;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.TlsSettings;
import dev.redshank.feature.acl.AccessSettings;
import dev.redshank.feature.cluster.ClusterSettings;
import dev.redshank.feature.metrics.MetricsSettings;
import dev.redshank.feature.persistence.PersistenceSettings;
import dev.redshank.feature.pubsub.PubSubSettings;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.feature.scripting.ScriptSettings;
import dev.redshank.feature.sentinel.SentinelSettings;
import dev.redshank.store.StoreSettings;

/** All directives, by the part of the node that reads them. */
public final class Settings {
    public final Config config = new Config();
    public final ServerSettings server = new ServerSettings(config);
    public final TlsSettings tls = new TlsSettings(config);
    public final StoreSettings store = new StoreSettings(config);
    public final PersistenceSettings persistence = new PersistenceSettings(config);
    public final ReplicationSettings replication = new ReplicationSettings(config);
    public final ClusterSettings cluster = new ClusterSettings(config);
    public final AccessSettings access = new AccessSettings(config);
    public final PubSubSettings pubSub = new PubSubSettings(config);
    public final ScriptSettings script = new ScriptSettings(config);
    public final MetricsSettings monitor = new MetricsSettings(config);
    public final SentinelSettings sentinel = new SentinelSettings(config);

    /** As INFO and HELLO name it. */
    public String mode() {
        if (sentinel.isOn()) {
            return "sentinel";
        }
        return server.isCluster() ? "cluster" : "standalone";
    }

    /** The port for clients with or without TLS, or else the only one. */
    public int clientPort(boolean withTls) {
        return server.port.get() == 0 || (withTls && tls.port.get() != 0) ? tls.port.get() : server.port.get();
    }
}
