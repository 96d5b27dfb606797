package dev.redshank.cluster.bus;

import dev.redshank.memory.HeapShare;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Cuts one link's bytes into packets. Its buffer grows only as bytes arrive, whatever length they declare. */
public final class PacketFramer {
    private static final int INITIAL_BYTES = 4096;
    private static final long MAX_BYTES = HeapShare.LIMIT_BYTES + MessageDecoder.MAX_CONTROL_BYTES;

    private ByteBuffer packet = ByteBuffer.allocate(INITIAL_BYTES);
    private int expectedBytes = MessageDecoder.PREFIX_BYTES;

    /**
     * Takes bytes up to the end of the next packet and of the trailer that follows it. Returns both, valid until the next
     * call, or null if they are incomplete. Only a member may send more than {@link MessageDecoder#MAX_CONTROL_BYTES}.
     */
    public @Nullable ByteBuffer next(ByteBuffer input, boolean fromMember, int trailerBytes)
            throws MalformedMessageException {
        if (expectedBytes == MessageDecoder.PREFIX_BYTES && fill(input)) {
            int length = MessageDecoder.packetLength(packet);
            if (!fromMember && length > MessageDecoder.MAX_CONTROL_BYTES) {
                throw new MalformedMessageException("a packet of " + length + " bytes from a stranger");
            }
            if (length > MAX_BYTES) {
                throw new MalformedMessageException(
                        "a published message of " + length + " bytes is over an eighth of the Java heap");
            }
            expectedBytes = length + trailerBytes;
        }
        if (!fill(input)) {
            return null;
        }
        ByteBuffer whole = packet.slice(0, expectedBytes);
        packet = packet.capacity() > INITIAL_BYTES ? ByteBuffer.allocate(INITIAL_BYTES) : packet.clear();
        expectedBytes = MessageDecoder.PREFIX_BYTES;
        return whole;
    }

    /** The heap that a packet takes which has yet to end, unless that is little. */
    public int unfinishedBytes() {
        return packet.capacity() - INITIAL_BYTES;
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
