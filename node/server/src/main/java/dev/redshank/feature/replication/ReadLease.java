package dev.redshank.feature.replication;

import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.config.Setting;
import dev.redshank.platform.Clock;
import org.jspecify.annotations.Nullable;

/**
 * Shows that a leader had not been replaced when a read ran. Whatever it appends to the stream after the read shows that
 * once it is committed. Such a commit also gives a lease, in which reads need none, because a successor waits it out.
 */
public final class ReadLease {
    private static final long NEVER = Long.MIN_VALUE / 2;

    private final Commits commits;
    private final Setting<Boolean> isEnabled;
    private final Clock clock;
    private @Nullable LeaderState leader;
    private long endsAtMs = NEVER;
    private long renewalOffset = LeaderState.NOTHING;
    private long renewalAskedAtMs;

    public ReadLease(Commits commits, ReplicationSettings settings, Clock clock) {
        this.commits = commits;
        this.isEnabled = settings.readLease;
        this.clock = clock;
    }

    /** Whether no write can be committed without this leader, whose reads then need no confirmation. */
    boolean isNeedless() {
        return leader != null && leader.isNeededToCommit();
    }

    /** When the lease ends, by the monotonic clock. */
    public long endsAtMs() {
        return isEnabled.get() ? endsAtMs : NEVER;
    }

    boolean isHeld() {
        return remainingMs() > 0;
    }

    /** The offset that the reply to a read must wait for. The clock must have been read since the read ran. */
    long confirm() {
        long remainingMs = remainingMs();
        boolean isRenewing = renewalOffset != LeaderState.NOTHING;
        if (remainingMs > LeaderState.READ_LEASE_MS / 2 || (remainingMs > 0 && isRenewing)) {
            return LeaderState.NOTHING;
        }
        long offset = commits.requestConfirmation();
        if (!isRenewing) {
            renewalOffset = offset;
            renewalAskedAtMs = clock.elapsedMs();
        }
        return remainingMs > 0 ? LeaderState.NOTHING : offset;
    }

    /** A lease belongs to one ballot, and counts from when it was asked for. */
    void endTurn(@Nullable LeaderState currentLeader) {
        if (currentLeader == null || !currentLeader.equals(leader)) {
            leader = currentLeader;
            endsAtMs = NEVER;
            renewalOffset = LeaderState.NOTHING;
        } else if (renewalOffset != LeaderState.NOTHING && commits.committedOffset() >= renewalOffset) {
            endsAtMs = renewalAskedAtMs + LeaderState.READ_LEASE_MS;
            renewalOffset = LeaderState.NOTHING;
        }
    }

    private long remainingMs() {
        return endsAtMs() - clock.elapsedMs();
    }
}
