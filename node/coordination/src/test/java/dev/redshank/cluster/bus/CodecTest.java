package dev.redshank.cluster.bus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.DurableShard;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
    private static final NodeId A = new NodeId("a".repeat(40));
    private static final NodeId B = new NodeId("b".repeat(40));
    private static final Header HEADER =
            new Header(A, new NodeAddress("::1", 7000, 57000, 7001), B, 9, 8, 77, SlotSet.range(9, 16383), 18, true, 4);
    private static final Body PING = new Body.Heartbeat(
            MessageType.PING,
            List.of(new GossipEntry(B, new NodeAddress("10.0.0.1", 65535, 1, 2), 5, 4_000_000_000L, 1)),
            new Extensions("12345678", "one", B, Map.of(A, 60L), "[::1]:7"));

    static List<Body> bodies() {
        return List.of(
                new Body.PaxosMessage(
                        Body.PaxosMessage.Kind.PROMISE,
                        new DurableShard(A, 2, List.of(A, B)),
                        new Ballot(4, B),
                        new LogPosition(new Ballot(3, A), 99),
                        true,
                        "eu-west-1a"),
                PING,
                new Body.Fail(B),
                new Body.Update(B, 3, SlotSet.range(0, 0)),
                new Body.Publish(true, new byte[] {1}, new byte[] {2, 3}),
                Body.Signal.VOTE,
                Body.Private.HAND_OVER);
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void decodesWhatItEncodes(Body body) throws Exception {
        Message decoded = MessageDecoder.decode(encode(body));
        assertThat(decoded.header()).isEqualTo(HEADER);
        assertThat(decoded.body())
                .usingRecursiveComparison()
                .withEqualsForType(SlotSet::equals, SlotSet.class)
                .isEqualTo(body);
    }

    @Test
    void putsFieldsWhereRedisReadsThem() {
        ByteBuffer packet = encode(Body.Signal.VOTE);
        assertThat(packet.limit()).isEqualTo(2256);
        assertThat(packet.getShort(12)).isEqualTo((short) 6);
        assertThat(packet.get(81)).isEqualTo((byte) 0xfe);
        assertThat(packet.get(2128)).isEqualTo((byte) 'b');
        assertThat(packet.getChar(2248)).isEqualTo((char) 57000);
        assertThat(packet.get(2253)).isEqualTo((byte) 4);
    }

    @Test
    void skipsUnknownTypesAndVersions() throws Exception {
        assertThat(MessageDecoder.decode(encode(PING).putShort(12, (short) 99))).isNull();
        assertThat(MessageDecoder.decode(encode(PING).putShort(8, (short) 2))).isNull();
    }

    @Test
    void refusesHugeLengthsAndTextThatCouldForgeALine() {
        assertThatThrownBy(() -> MessageDecoder.packetLength(encode(PING).putInt(4, 2 << 20)))
                .hasMessageContaining("impossible length");
        assertThatThrownBy(() -> MessageDecoder.decode(encode(PING).put(2168, (byte) '\n')))
                .hasMessage("invalid IP address");
    }

    @ParameterizedTest
    @MethodSource("bodies")
    void damageIsRefusedCleanlyOrHarmless(Body body) {
        RandomGenerator random = new SplittableRandom(1);
        int refused = 0;
        for (int i = 0; i < 2000; i++) {
            ByteBuffer packet = encode(body);
            int position = random.nextBoolean() ? random.nextInt(80) : random.nextInt(2128, packet.limit());
            try {
                MessageDecoder.decode(packet.put(position, (byte) random.nextInt()));
            } catch (MalformedMessageException e) {
                refused++;
            }
        }
        assertThat(refused).isPositive();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 13, 5000, 100_000})
    void framesAStreamHoweverItIsCut(int chunkBytes) throws Exception {
        ByteBuffer large = encode(new Body.Publish(false, new byte[1], new byte[20_000]));
        ByteBuffer stream = ByteBuffer.allocate(50_000)
                .put(encode(PING))
                .put(large)
                .put(encode(Body.Signal.VOTE))
                .flip();
        PacketFramer framer = new PacketFramer();
        List<MessageType> types = new ArrayList<>();
        for (int start = 0; start < stream.limit(); start += chunkBytes) {
            ByteBuffer chunk = stream.slice(start, Math.min(chunkBytes, stream.limit() - start));
            while (chunk.hasRemaining()) {
                ByteBuffer packet = framer.next(chunk, true, 0);
                if (packet != null) {
                    types.add(MessageDecoder.decode(packet).body().type());
                }
            }
        }
        assertThat(types).containsExactly(MessageType.PING, MessageType.PUBLISH, MessageType.VOTE);
    }

    private static ByteBuffer encode(Body body) {
        return ByteBuffer.wrap(MessageEncoder.encode(new Message(HEADER, body)));
    }
}
