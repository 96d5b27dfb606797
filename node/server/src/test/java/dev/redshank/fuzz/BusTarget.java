package dev.redshank.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Extensions;
import dev.redshank.cluster.bus.GossipEntry;
import dev.redshank.cluster.bus.Header;
import dev.redshank.cluster.bus.MalformedMessageException;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageDecoder;
import dev.redshank.cluster.bus.MessageEncoder;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.bus.ProofPacket;
import dev.redshank.cluster.proof.BusSecrets;
import dev.redshank.cluster.proof.BusTrust;
import dev.redshank.cluster.proof.Challenges;
import dev.redshank.cluster.proof.LinkGuard;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.DurableShard;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** A packet of the cluster bus. One that is accepted must still be accepted when this node sends it on. */
final class BusTarget implements Target {
    @Override
    public void accept(byte[] input) throws MalformedMessageException {
        ByteBuffer packet = ByteBuffer.wrap(input.clone());
        // Without help, hardly any packet that changed its size would get past the check of its length.
        if (input.length > 8 && input.length % 16 != 1) {
            packet.putInt(4, input.length);
        }
        feedGuards(packet.array());
        Message message;
        try {
            message = MessageDecoder.decode(packet);
        } catch (MalformedMessageException _) {
            return;
        }
        if (message != null) {
            assertThat(MessageDecoder.decode(ByteBuffer.wrap(MessageEncoder.encode(message)))
                            .header()
                            .sender())
                    .isEqualTo(message.header().sender());
        }
    }

    /** Whatever a stranger sends, at either end of a link and before or after a challenge, nothing is trusted. */
    private static void feedGuards(byte[] packet) {
        BusTrust trust = new BusTrust();
        trust.change(new BusSecrets("secret", "", true, 0), List.of(), 0);
        for (boolean dialler : List.of(true, false)) {
            for (byte[] first : List.of(new byte[0], proof(ProofPacket.Kind.CHALLENGE))) {
                LinkGuard guard = new LinkGuard(trust, new Challenges(new SplittableRandom(1)), dialler, _ -> {});
                guard.begin();
                ByteBuffer stream = ByteBuffer.allocate(first.length + packet.length)
                        .put(first)
                        .put(packet)
                        .flip();
                try {
                    while (stream.hasRemaining()) {
                        assertThat(guard.next(stream, false)).isNull();
                    }
                } catch (MalformedMessageException _) {
                    // The link would be closed.
                }
                assertThat(guard.isTrusted()).isFalse();
            }
        }
    }

    private static byte[] proof(ProofPacket.Kind kind) {
        return new ProofPacket(kind, new byte[kind == ProofPacket.Kind.SEAL ? 32 : 64]).encode();
    }

    @Override
    public List<byte[]> seeds() {
        NodeId id = new NodeId("c".repeat(40));
        NodeAddress address = new NodeAddress("127.0.0.1", 7000, 17000);
        Header header = new Header(id, address, null, 2, 1, 100, SlotSet.range(0, 99), 2, true, 4);
        List<GossipEntry> gossip = List.of(new GossipEntry(id, address, 1, 2, 1));
        Stream<byte[]> messages = Stream.of(
                        new Body.Heartbeat(
                                MessageType.MEET,
                                gossip,
                                new Extensions("host", "name", id, Map.of(id, 60L), "[::1]:7")),
                        new Body.Fail(id),
                        new Body.PaxosMessage(
                                Body.PaxosMessage.Kind.PREPARE,
                                new DurableShard(id, 1, List.of(id)),
                                new Ballot(2, id),
                                new LogPosition(Ballot.NONE, 9),
                                true,
                                "zone"),
                        new Body.Update(id, 3, SlotSet.range(5, 6)),
                        new Body.Publish(false, new byte[] {'c'}, new byte[] {'m'}),
                        Body.Signal.VOTE,
                        Body.Private.HAND_OVER)
                .map(body -> MessageEncoder.encode(new Message(header, body)));
        return Stream.concat(messages, Stream.of(ProofPacket.Kind.values()).map(BusTarget::proof))
                .toList();
    }
}
