package dev.redshank.cluster.proof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.MalformedMessageException;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProofTest {
    private static final long GRACE_MS = 1000;

    private final Peer a = new Peer('a');
    private final Peer b = new Peer('b');
    private final Peer c = new Peer('c');

    @ParameterizedTest
    @CsvSource({
        "one, '', one, '', true",
        "one, '', two, '', false",
        "one, two, two, '', true",
        "one, '', two, one, true",
        "one, '', '', one, true",
        "one, '', '', '', false"
    })
    void provesALinkIfItsEndsShareASecret(String mine, String myOther, String theirs, String theirOther, boolean proved)
            throws Exception {
        a.startWith(mine, myOther, true);
        b.startWith(theirs, theirOther, true);
        for (Pair link : List.of(new Pair(a, b), new Pair(b, a))) {
            assertThat(link.dialler.guard.isProved()).isEqualTo(proved);
            assertThat(link.acceptor.guard.isProved()).isEqualTo(proved);
        }
        assertThat(new Pair(a, b).dialler.guard.isTrusted()).isEqualTo(proved);
    }

    @Test
    void tellsAStrangerNothingButAChallenge() throws Exception {
        a.startWith("wrong");
        b.startWith("right");
        Pair link = new Pair(a, b);
        assertThat(link.acceptor.sent).hasSize(1);
        assertThat(new String(link.acceptor.sent.getFirst(), ISO_8859_1)).doesNotContain("right", b.id.text());
        assertThat(link.acceptor.take(link.dialler.say())).isEmpty();
        assertThatThrownBy(() -> new End(b, false).take(new End(c, true).say())).hasMessage(LinkGuard.UNPROVED);
    }

    @Test
    void boundsWhatAnUnprovedLinkMaySend() throws Exception {
        a.startWith("wrong");
        b.startWith("right");
        Pair link = new Pair(a, b);
        byte[] message = link.dialler.say();
        assertThatThrownBy(() -> {
                    for (int sent = 0; sent < LinkGuard.MAX_UNTRUSTED_BYTES; sent += message.length) {
                        link.acceptor.take(message);
                    }
                })
                .hasMessageContaining("within");
    }

    @Test
    void aRecordedExchangeIsNoGoodOnAnotherLink() throws Exception {
        Pair recorded = provedLink();
        assertThatThrownBy(() -> new End(b, false).take(recorded.dialler.sent)).hasMessageContaining("is wrong");
        assertThatThrownBy(() -> new End(a, true).take(recorded.acceptor.sent)).hasMessageContaining("is wrong");
    }

    @Test
    void aNodeCannotBeMadeToAnswerItself() throws Exception {
        Pair link = provedLink();
        assertThatThrownBy(() -> new Pair(a, a)).hasMessageContaining("own challenge");

        End dialler = new End(a, true);
        End acceptor = new End(b, false);
        acceptor.take(dialler.sent);
        dialler.take(acceptor.sent);
        acceptor.take(dialler.sent.getLast());
        assertThatThrownBy(() -> acceptor.take(acceptor.sent.getLast())).hasMessageContaining("is wrong");
        assertThatThrownBy(() -> link.dialler.take(link.dialler.say())).hasMessageContaining("forged");
    }

    @ParameterizedTest
    @ValueSource(strings = {"add", "change", "repeat", "skip"})
    void whoeverRelayedTheProofCannotTouchThePackets(String how) throws Exception {
        Pair link = provedLink();
        byte[] first = link.dialler.say();
        assertThat(link.acceptor.take(first)).hasSize(1);
        byte[] second = link.dialler.say();
        byte[] forged = switch (how) {
            case "add" -> Arrays.copyOf(new End(c, true).say(), first.length);
            case "change" -> ByteBuffer.wrap(second).put(20, (byte) 9).array();
            case "repeat" -> first;
            default -> link.dialler.say();
        };
        assertThatThrownBy(() -> link.acceptor.take(forged)).hasMessageContaining("forged");
    }

    @ParameterizedTest
    @CsvSource({"'', one", "one, two", "one, ''"})
    void oldAndNewLinksCarryMessagesThroughoutAChange(String before, String after) throws Exception {
        a.startWith(before);
        b.startWith(before);
        List<Pair> links = new ArrayList<>(List.of(new Pair(a, b), new Pair(b, a)));
        for (Peer peer : List.of(a, b)) {
            peer.change(after, "", true, a, b);
            links.addAll(List.of(new Pair(a, b), new Pair(b, a)));
            for (Pair link : links) {
                assertThat(link.carriesMessages()).isTrue();
            }
        }
        a.trust.advance(_ -> false, GRACE_MS);
        b.trust.advance(_ -> false, GRACE_MS);
        for (Pair link : links) {
            assertThat(link.carriesMessages()).isTrue();
            assertThat(link.acceptor.guard.isProved()).isEqualTo(!after.isEmpty());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "old"})
    void onlyMembersGetAGracePeriodAndOnlyWhileTheChangeMakesProgress(String before) throws Exception {
        Peer outsider = new Peer('d');
        Stream.of(a, b, outsider).forEach(peer -> peer.startWith(before));
        Pair member = new Pair(b, a);
        Pair stranger = new Pair(outsider, a);
        assertThat(member.carriesMessages() && stranger.carriesMessages()).isTrue();

        a.change("new", "", true, b, c);
        assertThat(stranger.acceptor.guard.isTrusted()).isFalse();
        assertThat(a.trust.advance(c.id::equals, GRACE_MS - 1)).isEmpty();
        assertThat(a.trust.advance(_ -> false, 2 * GRACE_MS - 2)).isEmpty();
        assertThat(member.acceptor.guard.isTrusted()).isTrue();
        assertThat(a.trust.advance(_ -> false, 2 * GRACE_MS)).containsExactly(b.id);
        assertThat(member.acceptor.guard.isTrusted()).isFalse();
        assertThat(a.trust.held()).containsExactly("new");
    }

    @Test
    void theLastStepOfASlowChangeHasNoGrace() throws Exception {
        Pair withoutSecret = new Pair(c, a);
        a.change("old", "", false, b, c);
        assertThat(withoutSecret.carriesMessages()).isTrue();
        a.change("old", "", true, b, c);
        assertThat(withoutSecret.acceptor.guard.isTrusted()).isFalse();

        b.startWith("old");
        Pair withOldSecret = new Pair(b, a);
        a.change("new", "old", true, b, c);
        assertThat(withOldSecret.carriesMessages()).isTrue();
        a.change("new", "", true, b, c);
        assertThat(withOldSecret.acceptor.guard.isTrusted()).isFalse();
    }

    private Pair provedLink() throws MalformedMessageException {
        a.startWith("secret");
        b.startWith("secret");
        return new Pair(a, b);
    }

    private static final class Peer {
        final NodeId id;
        final BusTrust trust = new BusTrust();
        final Challenges challenges;

        Peer(char name) {
            id = new NodeId(String.valueOf(name).repeat(NodeId.LENGTH));
            challenges = new Challenges(new SplittableRandom(name));
        }

        void startWith(String secret) {
            startWith(secret, "", true);
        }

        void startWith(String secret, String also, boolean required) {
            change(secret, also, required);
        }

        void change(String secret, String also, boolean required, Peer... members) {
            trust.change(
                    new BusSecrets(secret, also, required, GRACE_MS),
                    Stream.of(members).map(peer -> peer.id).toList(),
                    0);
        }
    }

    private static final class End {
        final List<byte[]> sent = new ArrayList<>();
        final Peer peer;
        final LinkGuard guard;
        int delivered;

        End(Peer peer, boolean dialler) {
            this.peer = peer;
            guard = new LinkGuard(peer.trust, peer.challenges, dialler, sent::add);
            guard.begin();
        }

        /** The bytes of a new message, which the caller delivers. */
        byte[] say() {
            Header header = new Header(peer.id, NodeAddress.UNKNOWN, null, 1, 1, 0, SlotSet.range(0, 1), 1, false, 0);
            guard.send(new Message(header, Body.Signal.VOTE));
            return sent.removeLast();
        }

        List<Message> take(byte[] bytes) throws MalformedMessageException {
            return take(List.of(bytes));
        }

        List<Message> take(List<byte[]> packets) throws MalformedMessageException {
            List<Message> delivered = new ArrayList<>();
            for (byte[] packet : packets) {
                for (byte each : packet) {
                    Optional.ofNullable(guard.next(ByteBuffer.wrap(new byte[] {each}), true))
                            .ifPresent(delivered::add);
                }
            }
            return delivered;
        }

        boolean deliverTo(End other) throws MalformedMessageException {
            List<byte[]> fresh = List.copyOf(sent.subList(delivered, sent.size()));
            delivered = sent.size();
            other.take(fresh);
            return !fresh.isEmpty();
        }
    }

    private static final class Pair {
        final End dialler;
        final End acceptor;

        Pair(Peer from, Peer to) throws MalformedMessageException {
            dialler = new End(from, true);
            acceptor = new End(to, false);
            settle();
        }

        boolean carriesMessages() throws MalformedMessageException {
            dialler.guard.begin();
            dialler.guard.followSecrets();
            acceptor.guard.followSecrets();
            settle();
            return acceptor.take(dialler.say()).size() == 1
                    && dialler.take(acceptor.say()).size() == 1;
        }

        private void settle() throws MalformedMessageException {
            boolean moved = true;
            while (moved) {
                moved = dialler.deliverTo(acceptor) || acceptor.deliverTo(dialler);
            }
        }
    }
}
