package dev.redshank.cluster.proof;

import dev.redshank.cluster.bus.MalformedMessageException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Mac;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a link. Once it has a key, each packet is followed by a tag over its number and bytes, so that
 * someone who merely relayed the proof cannot add, change, repeat or skip a packet.
 */
final class Seal {
    private static final int TAG_BYTES = 16;

    private @Nullable String secret;
    private @Nullable Mac mac;
    private long packets;

    void use(String newSecret, byte[] key) {
        secret = newSecret;
        mac = Hmac.keyed(key);
    }

    /** The secret that the key came from. */
    @Nullable
    String secret() {
        return secret;
    }

    int tagBytes() {
        return mac == null ? 0 : TAG_BYTES;
    }

    byte[] close(byte[] packet) {
        if (mac == null) {
            return packet;
        }
        byte[] sealed = Arrays.copyOf(packet, packet.length + TAG_BYTES);
        System.arraycopy(tag(mac, ByteBuffer.wrap(packet)), 0, sealed, packet.length, TAG_BYTES);
        return sealed;
    }

    /** Returns the packet without its tag. */
    ByteBuffer open(ByteBuffer sealed) throws MalformedMessageException {
        if (mac == null) {
            return sealed;
        }
        ByteBuffer packet = sealed.slice(0, sealed.limit() - TAG_BYTES);
        byte[] tag = new byte[TAG_BYTES];
        sealed.get(packet.limit(), tag);
        if (!MessageDigest.isEqual(tag, tag(mac, packet.duplicate()))) {
            throw new MalformedMessageException("a packet was forged or damaged on the way");
        }
        return packet;
    }

    private byte[] tag(Mac keyed, ByteBuffer packet) {
        keyed.update(ByteBuffer.allocate(Long.BYTES).putLong(0, packets++));
        keyed.update(packet);
        return Arrays.copyOf(keyed.doFinal(), TAG_BYTES);
    }
}
