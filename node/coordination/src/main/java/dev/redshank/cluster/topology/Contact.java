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

    /** The latest pong, to this node or to one that gossiped about it. */
    public long pongAtMs = NEVER;

    /** The latest message of any kind. */
    public long heardAtMs = NEVER;

    /** When it last accepted a link and closed it unanswered, as a node does while it loads its data. */
    public long turnedAwayAtMs = NEVER;

    /** When the latest ping left that it answered as this node's replica. */
    public long followedAtMs = NEVER;

    public long dialledAtMs = NEVER;
    public long lookedUpAtMs = NEVER;
    public long failedAtMs = NEVER;
    public long orphanedAtMs = NEVER;

    /** The highest current epoch in its messages: one that carries less was overtaken. */
    public long currentEpoch;

    public long replicationOffset;

    /** When it last stopped answering at this address because the link closed, if it has not answered since. */
    public long disconnectedAtMs = NEVER;

    /** Since its last pong, a link has come to {@link LinkEnd#END_OF_STREAM}. */
    public boolean closedInOrder;

    /** Since it was disconnected, a dial has been refused. */
    public boolean refusedDial;

    /** It has not yet shown that it knows this node. */
    public boolean needsIntroduction;

    /** It understands the heartbeat extensions of Redis 7.2. */
    public boolean readsExtensions;

    public boolean isRedshank;

    /** When each voter last said that it is down, oldest first. */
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
