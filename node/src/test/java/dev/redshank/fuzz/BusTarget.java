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
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.SlotSet;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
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

    @Override
    public List<byte[]> seeds() {
        NodeId id = new NodeId("c".repeat(40));
        NodeAddress address = new NodeAddress("127.0.0.1", 7000, 17000);
        Header header = new Header(id, address, id, 2, 1, 100, SlotSet.range(0, 99), 2, true, 4);
        List<GossipEntry> gossip = List.of(new GossipEntry(id, address, 1, 2, 1));
        return Stream.of(
                        new Body.Heartbeat(
                                MessageType.MEET,
                                gossip,
                                new Extensions("host", "name", id, Map.of(id, 60L), "[::1]:7")),
                        new Body.Fail(id),
                        new Body.Update(id, 3, SlotSet.range(5, 6)),
                        new Body.Publish(false, new byte[] {'c'}, new byte[] {'m'}),
                        Body.Signal.VOTE,
                        Body.Private.HAND_OVER)
                .map(body -> MessageEncoder.encode(new Message(header, body)))
                .toList();
    }
}
