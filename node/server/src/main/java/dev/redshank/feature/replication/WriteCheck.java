package dev.redshank.feature.replication;

import dev.redshank.feature.persistence.Persistence;
import dev.redshank.platform.Endpoint;
import dev.redshank.resp.ErrorReply;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says whether the disk and the replicas let this node take writes, and whether a replica may serve reads. */
public final class WriteCheck {
    private final ReplicationSettings settings;
    private final Persistence persistence;
    private final Replication replication;
    private final Commits commits;

    public WriteCheck(ReplicationSettings settings, Persistence persistence, Replication replication, Commits commits) {
        this.settings = settings;
        this.persistence = persistence;
        this.replication = replication;
        this.commits = commits;
    }

    /** Throws unless this node takes writes from clients now. It does not check maxmemory. */
    public void checkWritable() {
        Optional<String> diskRefusal = persistence.writeRefusal();
        if (diskRefusal.isPresent()) {
            throw new ErrorReply(diskRefusal.get());
        }
        if (commits.refusesWrites() && !replication.isReplica()) {
            throw commits.refusal();
        }
        if (!replication.hasEnoughReplicas()) {
            throw new ErrorReply("NOREPLICAS Not enough good replicas to write.");
        }
        if (replication.isReadOnly()) {
            throw new ErrorReply("READONLY You can't write against a read only replica.");
        }
    }

    /** Where writes go instead, or null on a primary. */
    public @Nullable Endpoint primary() {
        Upstream upstream = replication.upstream();
        return upstream == null ? null : upstream.primary();
    }

    public boolean isDurable() {
        return commits.isOn();
    }

    /** Whether this is a replica that is cut off and must not serve what it has. */
    public boolean isTooStale() {
        Upstream upstream = replication.upstream();
        return upstream != null && !upstream.isLinkUp() && !settings.serveStaleData.get();
    }

    /** Whether the primary's next write must wait for this replica's disk. */
    public boolean holdsBackStream() {
        // Redis stops a replica whose disk fails. Falling behind until the disk is back loses less.
        return persistence.writeRefusal().isPresent() && !settings.ignoreDiskErrors.get();
    }
}
