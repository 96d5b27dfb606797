package dev.redshank.rig;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import java.util.function.Function;

/** One end of a connection. What it sends waits at the other end until that end's host polls. */
final class SimulatedLink implements Link {
    /** What the sockets of both ends would hold between them. */
    private static final int SOCKET_BUFFER_BYTES = 256 * 1024;

    private final SimulatedNetwork network;
    private final int host;
    private final Endpoint local;
    private final Endpoint remote;
    private final Buffer inbox;
    private final Buffer delivering;
    private SimulatedLink peer;
    private LinkHandler handler = LinkHandler.IGNORING;
    private Function<Link, LinkHandler> acceptor;
    private boolean paused;
    private boolean closed;
    private boolean heardEnd;
    private boolean reset;
    private long lastUnsentBytes;

    SimulatedLink(SimulatedNetwork network, int host, Endpoint local, Endpoint remote, Allocator allocator) {
        this.network = network;
        this.host = host;
        this.local = local;
        this.remote = remote;
        this.inbox = new Buffer(allocator);
        this.delivering = new Buffer(allocator);
    }

    int host() {
        return host;
    }

    /** Whether it has been dialled, and neither accepted nor refused. */
    boolean isDialling() {
        return peer == null && !closed;
    }

    /** Whether the link can be forgotten. */
    boolean isOver() {
        return closed && delivering.isEmpty();
    }

    boolean joins(int ownHost, int peerHost) {
        return host == ownHost && peer != null && peer.host == peerHost;
    }

    /** The handler hears of it when its host next polls. */
    void reset() {
        reset = true;
    }

    void connectTo(SimulatedLink accepted) {
        peer = accepted;
        accepted.peer = this;
    }

    /** The link waits in the listen queue until its host next polls. */
    void acceptWith(Function<Link, LinkHandler> newAcceptor) {
        acceptor = newAcceptor;
    }

    void announceConnected() {
        handler.connected();
    }

    void fail(CloseCause cause) {
        LinkHandler told = handler;
        close();
        told.closed(cause);
    }

    /** Gives the handler what has happened since the last poll. */
    void deliver() {
        if (reset && !closed) {
            fail(new CloseCause("Connection reset by peer", CloseCause.Kind.OTHER));
        }
        if (closed || peer == null || network.isBlocked(peer.host, host, dialledPort())) {
            return;
        }
        if (acceptor != null) {
            LinkHandler accepted = acceptor.apply(this);
            acceptor = null;
            handler = closed ? handler : accepted;
        }
        if (unsentBytes() < lastUnsentBytes) {
            lastUnsentBytes = unsentBytes();
            handler.drained();
        }
        if (closed || paused) {
            return;
        }
        if (!inbox.isEmpty()) {
            int count = Math.min(inbox.length(), SOCKET_BUFFER_BYTES);
            delivering.append(inbox.contents().part(0, count));
            inbox.consume(count);
            network.noteActivity();
            handler.received(delivering.contents());
            delivering.close();
        } else if (peer.closed && !heardEnd) {
            heardEnd = true;
            if (!handler.keepAfterEndOfInput()) {
                fail(new CloseCause("the peer closed the connection", CloseCause.Kind.END_OF_STREAM));
            }
        }
    }

    @Override
    public void send(Slice bytes) {
        if (canSend()) {
            peer.inbox.append(bytes);
            network.traffic.update(bytes.asByteBuffer());
            sent();
        }
    }

    @Override
    public void send(byte[] bytes) {
        if (canSend()) {
            peer.inbox.append(bytes);
            network.traffic.update(bytes);
            sent();
        }
    }

    @Override
    public long unsentBytes() {
        return peer == null ? 0 : Math.max(0, peer.inbox.length() - SOCKET_BUFFER_BYTES);
    }

    @Override
    public void pauseReading(boolean pause) {
        paused = pause;
    }

    @Override
    public void handOver(LinkHandler next) {
        handler = next;
    }

    @Override
    public void closeAfterSending() {
        closed = true;
        handler = LinkHandler.IGNORING;
        inbox.close();
    }

    @Override
    public void close() {
        if (canSend()) {
            peer.inbox.truncate(Math.min(peer.inbox.length(), SOCKET_BUFFER_BYTES));
        }
        closeAfterSending();
    }

    @Override
    public Endpoint local() {
        return local;
    }

    @Override
    public Endpoint remote() {
        return remote;
    }

    @Override
    public int descriptor() {
        return -1;
    }

    /** The other end has an ephemeral port, which is higher. */
    private int dialledPort() {
        return Math.min(local.port(), remote.port());
    }

    private boolean canSend() {
        return !closed && peer != null && !peer.closed;
    }

    private void sent() {
        network.traffic.update(host);
        lastUnsentBytes = Math.max(lastUnsentBytes, unsentBytes());
        network.noteActivity();
    }
}
