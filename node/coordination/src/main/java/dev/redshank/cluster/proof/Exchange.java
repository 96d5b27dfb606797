package dev.redshank.cluster.proof;

import dev.redshank.cluster.bus.MalformedMessageException;
import dev.redshank.cluster.bus.ProofPacket;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One end of the exchange by which a link's two ends prove a secret to each other.
 *
 * <pre>
 * dialler   CHALLENGE  fresh for this link
 * acceptor  CHALLENGE
 * dialler   OFFER      a proof of each secret that it holds
 * acceptor  SEAL       a proof of one of those, so that a stranger gets none; its packets are sealed from here on
 * dialler   SEAL       likewise, with the same secret
 * </pre>
 *
 * Every proof and key covers both challenges and its own purpose. The last steps are repeated when either end's secrets
 * change, so a link moves to a new secret without losing a packet.
 */
final class Exchange {
    private static final String OFFER = "offer";
    private static final String RETIRED_OFFER = "retired offer";
    private static final String DIALLER = "dialler";
    private static final String ACCEPTOR = "acceptor";

    private final BusTrust trust;
    private final Challenges source;
    private final boolean dialler;
    private final Consumer<byte[]> wire;
    private final Seal incoming = new Seal();
    private final Seal outgoing = new Seal();
    private byte @Nullable [] ownChallenge;
    private byte @Nullable [] challenges;
    private byte[] peerOffer = {};
    private long trustVersion;

    Exchange(BusTrust trust, Challenges source, boolean dialler, Consumer<byte[]> wire) {
        this.trust = trust;
        this.source = source;
        this.dialler = dialler;
        this.wire = wire;
    }

    Seal incoming() {
        return incoming;
    }

    boolean hasBegun() {
        return ownChallenge != null;
    }

    void send(byte[] packet) {
        wire.accept(outgoing.close(packet));
    }

    /** Sends the first challenge, if this end is the dialler and has a secret to prove. */
    void begin() {
        if (dialler && !hasBegun() && !trust.held().isEmpty()) {
            sendChallenge();
        }
    }

    void followSecrets() {
        if (challenges != null && trustVersion != trust.version()) {
            prove();
        }
    }

    void receive(ProofPacket packet) throws MalformedMessageException {
        byte[] payload = packet.payload();
        switch (packet.kind()) {
            case CHALLENGE -> onChallenge(payload);
            case OFFER -> {
                require(challenges != null && !dialler && payload.length % Hmac.BYTES == 0, "an offer out of place");
                peerOffer = payload;
                prove();
            }
            case SEAL -> onSeal(payload);
        }
    }

    private void onChallenge(byte[] theirs) throws MalformedMessageException {
        require(
                challenges == null && hasBegun() == dialler && theirs.length == Challenges.BYTES,
                "a challenge out of place");
        require(!source.isOwn(theirs), "this node's own challenge came back");
        byte[] ours = ownChallenge == null ? sendChallenge() : ownChallenge;
        challenges = ByteBuffer.allocate(2 * Challenges.BYTES)
                .put(dialler ? ours : theirs)
                .put(dialler ? theirs : ours)
                .array();
        prove();
    }

    private void onSeal(byte[] proof) throws MalformedMessageException {
        require(challenges != null, "a proof without a challenge");
        String peer = dialler ? ACCEPTOR : DIALLER;
        String secret = trust.held().stream()
                .filter(held -> MessageDigest.isEqual(proof, derive(held, peer + " proof")))
                .findFirst()
                .orElseThrow(() -> new MalformedMessageException("its proof of the cluster secret is wrong"));
        incoming.use(secret, derive(secret, peer + " key"));
        if (dialler) {
            sealWith(secret);
        }
    }

    private byte[] sendChallenge() {
        ownChallenge = source.next();
        send(new ProofPacket(ProofPacket.Kind.CHALLENGE, ownChallenge).encode());
        return ownChallenge;
    }

    private void prove() {
        trustVersion = trust.version();
        if (dialler) {
            ByteArrayOutputStream offer = new ByteArrayOutputStream();
            trust.held().forEach(held -> offer.writeBytes(derive(held, trust.accepts(held) ? OFFER : RETIRED_OFFER)));
            send(new ProofPacket(ProofPacket.Kind.OFFER, offer.toByteArray()).encode());
        } else {
            // Prefer a secret that both ends accept to one that either has retired.
            Stream.concat(
                            trust.accepted().stream().filter(secret -> isOffered(secret, OFFER)),
                            trust.held().stream()
                                    .filter(secret -> isOffered(secret, OFFER) || isOffered(secret, RETIRED_OFFER)))
                    .findFirst()
                    .ifPresent(this::sealWith);
        }
    }

    private boolean isOffered(String secret, String purpose) {
        byte[] proof = derive(secret, purpose);
        return IntStream.iterate(0, at -> at < peerOffer.length, at -> at + Hmac.BYTES)
                .anyMatch(at -> MessageDigest.isEqual(proof, Arrays.copyOfRange(peerOffer, at, at + Hmac.BYTES)));
    }

    private void sealWith(String secret) {
        if (!secret.equals(outgoing.secret())) {
            String self = dialler ? DIALLER : ACCEPTOR;
            send(new ProofPacket(ProofPacket.Kind.SEAL, derive(secret, self + " proof")).encode());
            outgoing.use(secret, derive(secret, self + " key"));
        }
    }

    private byte[] derive(String secret, String purpose) {
        return Hmac.derive(secret, purpose, Objects.requireNonNull(challenges));
    }

    private static void require(boolean condition, String problem) throws MalformedMessageException {
        if (!condition) {
            throw new MalformedMessageException(problem);
        }
    }
}
