package dev.redshank.cluster.proof;

import dev.redshank.cluster.bus.MalformedMessageException;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageDecoder;
import dev.redshank.cluster.bus.MessageEncoder;
import dev.redshank.cluster.bus.PacketFramer;
import dev.redshank.cluster.bus.ProofPacket;
import dev.redshank.cluster.topology.NodeId;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Stands between one link's bytes and the protocol, and lets through only the messages of a trusted peer. */
public final class LinkGuard {
    public static final String UNPROVED = "it has not proved that it holds cluster-secret";

    static final int MAX_UNTRUSTED_BYTES = 128 * 1024;

    private final BusTrust trust;
    private final Exchange exchange;
    private final PacketFramer framer = new PacketFramer();
    private @Nullable NodeId peer;
    private int untrustedBytes;

    /** Bytes for the peer go to {@code wire}. */
    public LinkGuard(BusTrust trust, Challenges challenges, boolean dialler, Consumer<byte[]> wire) {
        this.trust = trust;
        this.exchange = new Exchange(trust, challenges, dialler, wire);
    }

    /** Names the member that was dialled, which may be in its grace period. */
    public void expect(NodeId member) {
        peer = member;
    }

    /** Starts the proof on a dialled link, if there is a secret and it has not started. */
    public void begin() {
        exchange.begin();
    }

    /** Proves the link anew if the secrets have changed. */
    public void followSecrets() {
        exchange.followSecrets();
    }

    public boolean isTrusted() {
        return trust.trusts(exchange.incoming().secret(), peer);
    }

    /** Whether the peer has proved a secret that this node accepts. */
    public boolean isProved() {
        return trust.accepts(exchange.incoming().secret());
    }

    /** Whether the peer has proved any secret, even one that this node has since given up. */
    public boolean isSealed() {
        return exchange.incoming().secret() != null;
    }

    public int unfinishedBytes() {
        return framer.unfinishedBytes();
    }

    public void send(Message message) {
        exchange.send(MessageEncoder.encode(message));
    }

    /**
     * Takes bytes up to the end of the next packet. Returns null unless they complete a message from a trusted peer.
     */
    public @Nullable Message next(ByteBuffer input, boolean fromMember) throws MalformedMessageException {
        int before = input.position();
        ByteBuffer sealed = framer.next(input, fromMember, exchange.incoming().tagBytes());
        if (!isTrusted()) {
            untrustedBytes += input.position() - before;
            if (untrustedBytes > MAX_UNTRUSTED_BYTES) {
                throw new MalformedMessageException(UNPROVED + " within " + MAX_UNTRUSTED_BYTES + " bytes");
            }
        }
        if (sealed == null) {
            return null;
        }
        ByteBuffer packet = exchange.incoming().open(sealed);
        ProofPacket proof = ProofPacket.decode(packet);
        if (proof != null) {
            exchange.receive(proof);
            return null;
        }
        Message message = MessageDecoder.decode(packet);
        return message != null && admits(message.header().sender()) ? message : null;
    }

    private boolean admits(NodeId sender) throws MalformedMessageException {
        if (trust.trusts(exchange.incoming().secret(), sender)) {
            peer = sender;
            return true;
        }
        // During the proof a message is only dropped. A peer that does not require the secret pings before the proof
        // ends, and again after it.
        if (!exchange.hasBegun()) {
            throw new MalformedMessageException(UNPROVED);
        }
        return false;
    }
}
