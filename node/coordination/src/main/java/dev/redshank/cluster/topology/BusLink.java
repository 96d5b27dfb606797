package dev.redshank.cluster.topology;

import org.jspecify.annotations.Nullable;

/** One bus connection as the protocol sees it. The adapter pairs it with a socket. */
public final class BusLink {
    private final boolean inbound;
    private final long createdAtMs;
    private String localIp = "";
    private String remoteIp = "";
    private boolean connected;
    private boolean closed;
    private boolean meetSent;
    private boolean dialledByName;
    private long heartbeats;
    private @Nullable ClusterMember peer;

    public BusLink(boolean inbound, long createdAtMs) {
        this.inbound = inbound;
        this.createdAtMs = createdAtMs;
    }

    public boolean isInbound() {
        return inbound;
    }

    public long createdAtMs() {
        return createdAtMs;
    }

    public void markConnected(String local, String remote) {
        localIp = local;
        remoteIp = remote;
        connected = true;
    }

    public String localIp() {
        return localIp;
    }

    public String remoteIp() {
        return remoteIp;
    }

    public boolean isConnected() {
        return connected && !closed;
    }

    public void markClosed() {
        closed = true;
    }

    public boolean isClosed() {
        return closed;
    }

    public void markMeetSent() {
        meetSent = true;
    }

    public boolean wasMeetSent() {
        return meetSent;
    }

    public void markDialledByName() {
        dialledByName = true;
    }

    /** Whether the dial went to the peer's hostname instead of its known IP. */
    public boolean wasDialledByName() {
        return dialledByName;
    }

    public void countHeartbeat() {
        heartbeats++;
    }

    /** How many pings (inbound) or pongs (outbound) the peer has sent here. */
    public long heartbeats() {
        return heartbeats;
    }

    /** The member that was dialled or, on an inbound link, that has identified itself. */
    public @Nullable ClusterMember peer() {
        return peer;
    }

    public void setPeer(ClusterMember member) {
        peer = member;
    }
}
