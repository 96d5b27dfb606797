package dev.redshank.rig;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.rig.NetworkFaults.Traffic;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;

/** One end of a connection. What it sends arrives at the other end in order, and waits there until that host polls. */
final class SimulatedLink implements Link {
    /** What the sockets of both ends would hold between them. */
    private static final int SOCKET_BUFFER_BYTES = 256 * 1024;

    /** One send, or a part of a large one. An empty segment is the end of the stream. */
    private record Segment(int bytes, long arrivalNanos) {}

    final Host host;

    /** Whether the host will look at this link in its next poll. */
    boolean isPending;

    private final SimulatedNetwork network;
    private final Endpoint local;
    private final Buffer inbox;
    private final Deque<Segment> segments = new ArrayDeque<>(2);
    private Endpoint remote;
    private Traffic traffic;
    private SimulatedLink peer;
    private LinkHandler handler = LinkHandler.IGNORING;
    private Function<Link, LinkHandler> acceptor;
    private CloseCause failure;
    private long dialDeadlineNanos = Host.NEVER;

    private long lastUnsentBytes;
    private boolean paused;
    private boolean closed;

    SimulatedLink(SimulatedNetwork network, Host host, Endpoint local, Endpoint remote, Traffic traffic) {
        this.network = network;
        this.host = host;
        this.local = local;
        this.remote = remote;
        this.traffic = traffic;
        this.inbox = new Buffer(network.allocator);
        host.links.add(this);
    }

    Traffic traffic() {
        return traffic;
    }

    boolean leadsTo(Host other) {
        return peer != null && peer.host.equals(other);
    }

    void dial(long atNanos, long deadlineNanos) {
        dialDeadlineNanos = deadlineNanos;
        host.wake(this, atNanos);
    }

    /** The other end waits in the listen queue until its host next polls. */
    void connectTo(SimulatedLink accepted, Function<Link, LinkHandler> newAcceptor) {
        peer = accepted;
        remote = accepted.local;
        traffic = accepted.traffic;
        accepted.peer = this;
        accepted.acceptor = newAcceptor;
        accepted.host.wake(accepted, 0);
        handler.connected();
    }

    /** The handler hears of it when its host next polls. */
    void fail(CloseCause cause) {
        failure = cause;
        host.wake(this, 0);
    }

    /** Gives the handler what has happened since the last poll. */
    void deliver(long nowNanos) {
        if (closed) {
            return;
        }
        if (failure != null) {
            end(failure);
        } else if (peer == null) {
            goOnDialling(nowNanos);
        } else {
            if (acceptor != null) {
                LinkHandler accepted = acceptor.apply(this);
                acceptor = null;
                handler = closed ? handler : accepted;
            }
            if (unsentBytes() < lastUnsentBytes) {
                lastUnsentBytes = unsentBytes();
                handler.drained();
            }
            receive(nowNanos);
        }
    }

    @Override
    public void send(Slice bytes) {
        if (canSend() && network.carries(host, peer.host, traffic, bytes.asByteBuffer())) {
            peer.inbox.append(bytes);
            sent(bytes.length());
        }
    }

    @Override
    public void send(byte[] bytes) {
        if (canSend() && network.carries(host, peer.host, traffic, ByteBuffer.wrap(bytes))) {
            peer.inbox.append(bytes);
            sent(bytes.length);
        }
    }

    @Override
    public long unsentBytes() {
        return peer == null ? 0 : Math.max(0, peer.inbox.length() - SOCKET_BUFFER_BYTES);
    }

    @Override
    public void pauseReading(boolean pause) {
        paused = pause;
        host.wake(this, 0);
    }

    @Override
    public void handOver(LinkHandler next) {
        handler = next;
    }

    @Override
    public void closeAfterSending() {
        if (canSend()) {
            peer.enqueue(0);
            peer.host.wake(peer, peer.lastUnsentBytes > 0 ? 0 : Host.NEVER);
        }
        closed = true;
        handler = LinkHandler.IGNORING;
        segments.clear();
        inbox.close();
        host.links.remove(this);
    }

    @Override
    public void close() {
        while (canSend() && unsentBytes() > 0) {
            peer.inbox.truncate(peer.inbox.length() - peer.segments.removeLast().bytes());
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

    private void goOnDialling(long nowNanos) {
        if (nowNanos >= dialDeadlineNanos) {
            end(new CloseCause("connection timed out", CloseCause.Kind.OTHER));
        } else if (!network.answer(this)) {
            host.wake(this, dialDeadlineNanos);
        }
    }

    private void sent(int bytes) {
        for (int left = bytes; left > 0; left -= SOCKET_BUFFER_BYTES) {
            peer.enqueue(Math.min(left, SOCKET_BUFFER_BYTES));
        }
        lastUnsentBytes = Math.max(lastUnsentBytes, unsentBytes());
    }

    private void enqueue(int bytes) {
        segments.add(new Segment(bytes, network.nanos() + network.faults.delayNanos(peer.host, host)));
        host.wake(this, segments.getFirst().arrivalNanos());
    }

    private void receive(long nowNanos) {
        int count = 0;
        while (hasArrived(nowNanos)
                && segments.getFirst().bytes() > 0
                && count + segments.getFirst().bytes() <= SOCKET_BUFFER_BYTES) {
            count += segments.removeFirst().bytes();
        }
        if (count > 0) {
            try (Buffer arrived = new Buffer(network.allocator)) {
                arrived.append(inbox.contents().part(0, count));
                inbox.consume(count);
                if (peer.lastUnsentBytes > 0) {
                    peer.host.wake(peer, 0);
                }
                handler.received(arrived.contents());
            }
        } else if (hasArrived(nowNanos)) {
            segments.removeFirst();
            if (!handler.keepAfterEndOfInput()) {
                end(new CloseCause("the peer closed the connection", CloseCause.Kind.END_OF_STREAM));
            }
        }
        if (segments.isEmpty()) {
            inbox.close();
        } else {
            long arrivalNanos = segments.getFirst().arrivalNanos();
            host.wake(this, arrivalNanos > nowNanos || hasArrived(nowNanos) ? arrivalNanos : Host.NEVER);
        }
    }

    private boolean hasArrived(long nowNanos) {
        Segment next = segments.peekFirst();
        return next != null
                && !paused
                && next.arrivalNanos() <= nowNanos
                && !network.faults.isBlocked(peer.host, host, traffic, next.bytes());
    }

    private void end(CloseCause cause) {
        LinkHandler told = handler;
        close();
        told.closed(cause);
    }

    private boolean canSend() {
        return !closed && peer != null && !peer.closed;
    }
}
