package dev.redshank.server;

import dev.redshank.commands.key.FlushListener;
import dev.redshank.engine.Clients;
import dev.redshank.engine.ExpiryControl;
import dev.redshank.engine.Suspensions;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.persistence.Persistence;
import dev.redshank.feature.replication.Commits;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.ReplicationListener;
import dev.redshank.feature.tracking.Tracking;

/** Tells each feature when the node's role changes, and when all of its data goes or is replaced. */
final class DataEvents implements ReplicationListener, FlushListener {
    private final ExpiryControl expiryControl;
    private final Clients clients;
    private final Suspensions suspensions;
    private final Tracking tracking;
    private final Persistence persistence;
    private final Replication replication;
    private final Commits commits;
    private final ClusterMode cluster;

    DataEvents(
            ExpiryControl expiryControl,
            Clients clients,
            Suspensions suspensions,
            Tracking tracking,
            Persistence persistence,
            Replication replication,
            Commits commits,
            ClusterMode cluster) {
        this.expiryControl = expiryControl;
        this.clients = clients;
        this.suspensions = suspensions;
        this.tracking = tracking;
        this.persistence = persistence;
        this.replication = replication;
        this.commits = commits;
        this.cluster = cluster;
    }

    @Override
    public void roleChanged() {
        boolean isReplica = replication.isReplica();
        expiryControl.set(ExpiryControl.Obstacle.REPLICA, isReplica);
        clients.onRoleChanged(isReplica);
        if (isReplica) {
            cluster.releaseBlockedClients();
            suspensions.releaseForDemotion();
        }
    }

    @Override
    public void historyBroken() {
        commits.reset();
        cluster.historyBroken();
    }

    @Override
    public void beforeDataReplaced() {
        commits.reset();
        persistence.stopAof();
        tracking.invalidateAll();
    }

    @Override
    public void afterDataReplaced(boolean complete) {
        persistence.restartAof();
        cluster.dataReplaced();
        if (complete) {
            persistence.saveIfConfigured();
        }
    }

    @Override
    public void databasesFlushed() {
        tracking.invalidateAll();
    }

    /** As in Redis, a restart must not bring the keys back. */
    @Override
    public void everyDatabaseFlushed() {
        persistence.saveIfConfigured();
    }
}
