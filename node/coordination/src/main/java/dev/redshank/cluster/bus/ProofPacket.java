package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.NodeId;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A step in proving the cluster secret. It travels as a module message from a node that does not exist, so it says
 * nothing about its sender, and Redis drops it silently.
 */
public record ProofPacket(Kind kind, byte[] payload) {
    /** The ordinals are the wire codes, so the order must not change. */
    public enum Kind {
        CHALLENGE,
        OFFER,
        SEAL
    }

    private static final int MAX_PAYLOAD_BYTES = 256;

    /** "RedshKey". */
    private static final long MODULE_ID = 0x52656473684b6579L;

    private static final int TYPE_OFFSET = 12;
    private static final int SENDER_OFFSET = 40;
    private static final int PAYLOAD_OFFSET = Wire.HEADER_BYTES + Wire.MODULE_HEADER_BYTES;
    private static final List<Kind> KINDS = List.of(Kind.values());

    /** Returns null for a packet of any other sort. */
    public static @Nullable ProofPacket decode(ByteBuffer packet) throws MalformedMessageException {
        if (packet.limit() < PAYLOAD_OFFSET
                || packet.getShort(TYPE_OFFSET) != MessageType.MODULE.ordinal()
                || packet.getLong(Wire.HEADER_BYTES) != MODULE_ID) {
            return null;
        }
        int length = packet.getInt(Wire.HEADER_BYTES + Long.BYTES);
        int code = Byte.toUnsignedInt(packet.get(PAYLOAD_OFFSET - 1));
        if (length != packet.limit() - PAYLOAD_OFFSET || length > MAX_PAYLOAD_BYTES || code >= KINDS.size()) {
            throw new MalformedMessageException("a malformed proof of the cluster secret");
        }
        byte[] payload = new byte[length];
        packet.get(PAYLOAD_OFFSET, payload);
        return new ProofPacket(KINDS.get(code), payload);
    }

    public byte[] encode() {
        ByteBuffer out = ByteBuffer.allocate(PAYLOAD_OFFSET + payload.length);
        out.putInt(Wire.SIGNATURE).putInt(out.capacity()).putShort((short) Wire.VERSION);
        out.putShort(TYPE_OFFSET, (short) MessageType.MODULE.ordinal());
        Arrays.fill(out.array(), SENDER_OFFSET, SENDER_OFFSET + NodeId.LENGTH, (byte) '0');
        out.position(Wire.HEADER_BYTES).putLong(MODULE_ID).putInt(payload.length);
        return out.put((byte) kind.ordinal()).put(payload).array();
    }
}
