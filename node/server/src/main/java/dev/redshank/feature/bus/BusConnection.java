package dev.redshank.feature.bus;

import static java.util.Objects.requireNonNull;

import dev.redshank.cluster.bus.MalformedMessageException;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageEncoder;
import dev.redshank.cluster.proof.BusTrust;
import dev.redshank.cluster.proof.Challenges;
import dev.redshank.cluster.proof.LinkGuard;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.LinkEnd;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One socket of the bus. The protocol hears of it only what its {@link LinkGuard} lets through. */
final class BusConnection implements LinkHandler {

    private static final long MIN_STRANGER_IDLE_MS = 10_000;
    private static final long PROOF_TIMEOUT_MS = 5000;

    private enum Stage {
        DIALLING,
        PROVING,
        TRUSTED,
        CLOSED
    }

    private final BusTransport transport;
    private final BusLink link;
    private final LinkGuard guard;
    private final ReadBudget.Account budget;
    private @Nullable Link socket;
    private Stage stage = Stage.DIALLING;
    private boolean heardAnything;
    private boolean overflowed;

    /** When the socket opened, or when it last carried a trusted message. */
    private long heardAtMs;

    BusConnection(BusTransport transport, BusLink link, BusTrust trust, Challenges challenges, ReadBudget reads) {
        this.budget = reads.open(paused -> socket().pauseReading(paused));
        this.transport = transport;
        this.link = link;
        this.guard = new LinkGuard(trust, challenges, !link.isInbound(), bytes -> socket().send(bytes));
    }

    void attach(Link newSocket) {
        socket = newSocket;
    }

    Link socket() {
        return requireNonNull(socket);
    }

    BusLink link() {
        return link;
    }

    boolean isTrusted() {
        return stage == Stage.TRUSTED;
    }

    boolean isProved() {
        return guard.isProved();
    }

    boolean hasOverflowed() {
        return overflowed;
    }

    void send(Message message) {
        overflowed |= !transport.mayQueue(socket().unsentBytes());
        if (!overflowed && isTrusted()) {
            guard.send(message);
        }
    }

    /** Begins the proof of the secret. It is called for an accepted socket too. */
    @Override
    public void connected() {
        stage = Stage.PROVING;
        heardAtMs = transport.nowMs();
        if (link.peer() != null) {
            guard.expect(link.peer().id());
        }
        guard.begin();
        noteProgress(false);
    }

    @Override
    public void received(Slice bytes) {
        ByteBuffer input = bytes.asByteBuffer();
        heardAnything = true;
        try {
            while (input.hasRemaining()) {
                boolean wasSealed = guard.isSealed();
                Message message = guard.next(input, link.peer() != null);
                noteProgress(guard.isSealed() && !wasSealed);
                if (message != null) {
                    heardAtMs = transport.nowMs();
                    report(
                            MessageEncoder.sizeWithoutExtensions(message.body()),
                            protocol -> deliver(protocol, message));
                }
            }
            budget.setPacketBytes(guard.unfinishedBytes());
        } catch (MalformedMessageException e) {
            abandon(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public void closed(CloseCause cause) {
        // A node that is loading its data accepts links and closes them unanswered, and the protocol must see that.
        boolean turnedAway = stage == Stage.PROVING && !heardAnything && !link.isInbound();
        Link closed = socket();
        close(cause.description());
        report(protocol -> {
            if (turnedAway) {
                link.markConnected(closed.local().host(), closed.remote().host());
            }
            protocol.onClosed(
                    link,
                    switch (cause.kind()) {
                        case REFUSED -> LinkEnd.REFUSED;
                        case END_OF_STREAM -> LinkEnd.END_OF_STREAM;
                        case OTHER -> LinkEnd.BROKEN;
                    });
        });
    }

    /** Follows a change of the secrets, and closes the link if its time is up. */
    void review(boolean wantsTls, long nodeTimeoutMs) {
        if (stage == Stage.DIALLING) {
            return;
        }
        ClusterMember peer = link.peer();
        // Only a Redshank peer is sent a proof here, because Redis would take its empty header for that of the node
        // that it knows on this link.
        if (peer != null && peer.contact().isRedshank) {
            guard.begin();
        }
        guard.followSecrets();
        noteProgress(false);
        long idleMs = transport.nowMs() - heardAtMs;
        if (overflowed) {
            abandon("its send buffer is over cluster-link-sendbuf-limit, or over the memory that is left");
        } else if (socket().isTls() != wantsTls) {
            abandon("tls-cluster has changed");
        } else if (!guard.isTrusted() && (isTrusted() || idleMs > PROOF_TIMEOUT_MS)) {
            abandon(LinkGuard.UNPROVED);
        } else if (peer == null && idleMs > Math.max(MIN_STRANGER_IDLE_MS, 2 * nodeTimeoutMs)) {
            abandon("no member has spoken on it");
        }
    }

    void abandon(String reason) {
        transport.warn(
                "Closing the bus link with " + socket().remote() + ": " + reason, link.peer() != null && isTrusted());
        release();
        report(protocol -> protocol.onClosed(link, LinkEnd.BROKEN));
    }

    void close(String reason) {
        if (stage == Stage.PROVING && (heardAnything || !link.isInbound())) {
            transport.warn(
                    "The bus link with " + socket().remote() + " ended without a proof of cluster-secret: " + reason,
                    false);
        } else {
            transport.debug("Bus link with " + socket().remote() + " closed: " + reason);
        }
        release();
    }

    private void deliver(ClusterProtocol protocol, Message message) {
        if (!transport.faults().drops(message)) {
            protocol.onMessage(link, message);
        } else if (transport.faults().closesLinkOnDrop && stage != Stage.CLOSED) {
            abandon("DEBUG asked for it");
        }
    }

    private void release() {
        stage = Stage.CLOSED;
        budget.close();
        socket().close();
        transport.forget(this);
    }

    /** A peer that requires the secret has dropped what came before the proof, so a dialler then greets it again. */
    private void noteProgress(boolean justSealed) {
        if (guard.isTrusted() && (stage == Stage.PROVING || justSealed)) {
            stage = Stage.TRUSTED;
            transport.admitted(this);
            if (!link.isInbound()) {
                String localIp = socket().local().host();
                String remoteIp = socket().remote().host();
                report(protocol -> protocol.onConnected(link, localIp, remoteIp));
            }
        }
    }

    private void report(Consumer<ClusterProtocol> event) {
        report(0, event);
    }

    /**
     * Queues an event for between commands. Sockets are also polled in the middle of long commands, when the node's
     * role must not change.
     */
    private void report(int bytes, Consumer<ClusterProtocol> event) {
        budget.queued(bytes);
        transport.inputSoon(protocol -> {
            budget.handled(bytes);
            event.accept(protocol);
        });
    }
}
