package dev.redshank.cluster.topology;

import java.util.LinkedHashMap;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** What this process has heard from a member. None of it survives a restart. Times are monotonic. */
public final class Contact {
    /** The time of something that has not happened. */
    public static final long NEVER = 0;

    public @Nullable BusLink outbound;
    public @Nullable BusLink inbound;

    /** When the oldest unanswered ping or dial left. */
    public long pingSentAtMs = NEVER;

    /** When the member last sent a pong, to this node or to one that gossiped about it. */
    public long pongAtMs = NEVER;

    /** When the member last sent a message of any kind. */
    public long heardAtMs = NEVER;

    /** When the member last accepted a link and closed it unanswered, as a node does while it loads its data. */
    public long turnedAwayAtMs = NEVER;

    /** When this node sent the latest ping that the member answered as its replica. */
    public long followedAtMs = NEVER;

    public long dialledAtMs = NEVER;
    public long lookedUpAtMs = NEVER;
    public long failedAtMs = NEVER;
    public long orphanedAtMs = NEVER;

    /** The highest current epoch in the member's messages. A message with a lower one was overtaken on its way. */
    public long currentEpoch;

    public long replicationOffset;

    /** When the outbound link to this address closed, if the member has not answered since. */
    public long disconnectedAtMs = NEVER;

    /** Whether a link has ended with {@link LinkEnd#END_OF_STREAM} since the member's last pong. */
    public boolean closedInOrder;

    /** Whether a dial has been refused since the outbound link closed. */
    public boolean refusedDial;

    /** Whether the member has yet to show that it knows this node, and so needs a MEET. */
    public boolean needsIntroduction;

    /** Whether the member understands the heartbeat extensions of Redis 7.2. */
    public boolean readsExtensions;

    public boolean isRedshank;

    /** When each voter last reported the member as down, oldest first. */
    public final SequencedMap<NodeId, Long> failureReports = new LinkedHashMap<>();

    public void forgetDisconnection() {
        disconnectedAtMs = NEVER;
        closedInOrder = false;
        refusedDial = false;
    }

    public boolean isConnected() {
        return outbound != null && outbound.isConnected();
    }
}
