package dev.redshank.cluster.bus;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Cuts one link's bytes into messages. Its buffer grows only as bytes arrive, whatever length they declare. */
public final class PacketFramer {
    private static final int INITIAL_BYTES = 4096;

    private ByteBuffer packet = ByteBuffer.allocate(INITIAL_BYTES);
    private int expectedBytes = MessageDecoder.PREFIX_BYTES;

    /**
     * Takes bytes up to the end of the next packet. Returns null if it is incomplete or of an unknown kind. Only a
     * member may send more than {@link MessageDecoder#MAX_CONTROL_BYTES} in one packet.
     */
    public @Nullable Message next(ByteBuffer input, boolean fromMember) throws MalformedMessageException {
        if (expectedBytes == MessageDecoder.PREFIX_BYTES && fill(input)) {
            expectedBytes = MessageDecoder.packetLength(packet);
            if (!fromMember && expectedBytes > MessageDecoder.MAX_CONTROL_BYTES) {
                throw new MalformedMessageException("a packet of " + expectedBytes + " bytes from a stranger");
            }
        }
        if (!fill(input)) {
            return null;
        }
        Message message = MessageDecoder.decode(packet.flip());
        packet = packet.capacity() > INITIAL_BYTES ? ByteBuffer.allocate(INITIAL_BYTES) : packet.clear();
        expectedBytes = MessageDecoder.PREFIX_BYTES;
        return message;
    }

    private boolean fill(ByteBuffer input) {
        int count = Math.min(input.remaining(), expectedBytes - packet.position());
        if (count > packet.remaining()) {
            int capacity = Math.clamp(2L * packet.capacity(), packet.position() + count, expectedBytes);
            packet = ByteBuffer.allocate(capacity).put(packet.flip());
        }
        packet.put(input.slice(input.position(), count));
        input.position(input.position() + count);
        return packet.position() == expectedBytes;
    }
}
