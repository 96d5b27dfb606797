package dev.redshank.cluster.bus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a message into the bytes that Redis expects. */
public final class MessageEncoder {
    private MessageEncoder() {}

    public static byte[] encode(Message message) {
        Body body = message.body();
        List<byte[]> extensions = body instanceof Body.Heartbeat beat ? extensions(beat.extensions()) : List.of();
        int extensionBytes = extensions.stream().mapToInt(bytes -> bytes.length).sum();
        ByteBuffer out = ByteBuffer.allocate(sizeWithoutExtensions(body) + extensionBytes);
        putHeader(out, message, extensions.size());
        putBody(out, body);
        extensions.forEach(out::put);
        return out.array();
    }

    public static int sizeWithoutExtensions(Body body) {
        return Wire.HEADER_BYTES
                + switch (body) {
                    case Body.Heartbeat beat -> beat.gossip().size() * Wire.GOSSIP_ENTRY_BYTES;
                    case Body.Fail _ -> NodeId.LENGTH;
                    case Body.Update _ -> Long.BYTES + NodeId.LENGTH + SlotSet.BITMAP_BYTES;
                    case Body.Publish publish ->
                        2 * Integer.BYTES + publish.channel().length + publish.payload().length;
                    case Body.Signal _ -> 0;
                    case Body.Private _ -> Wire.MODULE_HEADER_BYTES;
                    case Body.PaxosMessage paxos -> Wire.MODULE_HEADER_BYTES + payloadBytes(paxos);
                    case Body.Handoff _ -> Wire.MODULE_HEADER_BYTES + Wire.HANDOFF_BYTES;
                };
    }

    private static void putHeader(ByteBuffer out, Message message, int extensionCount) {
        Header header = message.header();
        out.putInt(Wire.SIGNATURE).putInt(out.capacity()).putShort((short) Wire.VERSION);
        out.putShort((short) header.address().port());
        out.putShort((short) message.body().type().ordinal());
        out.putShort((short)
                (message.body() instanceof Body.Heartbeat beat ? beat.gossip().size() : 0));
        out.putLong(header.currentEpoch()).putLong(header.configEpoch()).putLong(header.replicationOffset());
        putId(out, header.sender());
        out.put(header.slots().toBitmap());
        putId(out, header.primaryId());
        putText(out, header.address().ip(), Wire.IP_BYTES);
        out.putShort((short) extensionCount);
        putText(out, "", Wire.RESERVED_BYTES);
        out.putShort((short) header.address().otherPort());
        out.putShort((short) header.address().busPort()).putShort((short) header.nodeFlags());
        out.put((byte) (header.clusterDown() ? 1 : 0));
        out.put((byte) header.messageFlags()).putShort((short) 0);
    }

    private static void putBody(ByteBuffer out, Body body) {
        switch (body) {
            case Body.Heartbeat beat -> beat.gossip().forEach(entry -> putGossip(out, entry));
            case Body.Fail fail -> putId(out, fail.node());
            case Body.Update update -> {
                out.putLong(update.configEpoch());
                putId(out, update.owner());
                out.put(update.slots().toBitmap());
            }
            case Body.Publish publish -> {
                out.putInt(publish.channel().length).putInt(publish.payload().length);
                out.put(publish.channel()).put(publish.payload());
            }
            case Body.Private kind -> out.putLong(Wire.MODULE_ID).putInt(0).put((byte) kind.ordinal());
            case Body.Handoff step -> {
                out.putLong(Wire.MODULE_ID).putInt(Wire.HANDOFF_BYTES);
                out.put((byte) (Wire.FIRST_HANDOFF_CODE + step.kind().ordinal()));
                putId(out, step.move());
                out.putShort((short) step.slot()).putLong(step.number());
            }
            case Body.PaxosMessage paxos -> {
                out.putLong(Wire.MODULE_ID).putInt(payloadBytes(paxos));
                out.put((byte) (Wire.FIRST_PAXOS_CODE + paxos.kind().ordinal()));
                putId(out, paxos.shard());
                putBallot(out, paxos.ballot());
                putBallot(out, paxos.position().ballot());
                out.putLong(paxos.position().offset()).put((byte) (paxos.caughtUp() ? 1 : 0));
                List<NodeId> members = paxos.stored().members();
                out.put((byte) paxos.stored().syncReplicas()).put((byte) members.size());
                members.forEach(id -> putId(out, id));
                if (paxos.zone() != null) {
                    out.put((byte) paxos.zone().length()).put(paxos.zone().getBytes(ISO_8859_1));
                }
            }
            case Body.Signal _ -> {}
        }
    }

    private static int payloadBytes(Body.PaxosMessage paxos) {
        int zoneBytes = paxos.zone() == null ? 0 : 1 + paxos.zone().length();
        return Wire.PAXOS_BYTES + 2 + paxos.stored().members().size() * NodeId.LENGTH + zoneBytes;
    }

    private static void putBallot(ByteBuffer out, Ballot ballot) {
        out.putLong(ballot.number());
        putId(out, ballot.proposer());
    }

    private static void putGossip(ByteBuffer out, GossipEntry entry) {
        putId(out, entry.id());
        out.putInt((int) entry.pingSentAt()).putInt((int) entry.pongAt());
        putText(out, entry.address().ip(), Wire.IP_BYTES);
        out.putShort((short) entry.address().port())
                .putShort((short) entry.address().busPort());
        out.putShort((short) entry.flags());
        out.putShort((short) entry.address().otherPort()).putShort((short) 0);
    }

    private static List<byte[]> extensions(Extensions extensions) {
        List<byte[]> encoded = new ArrayList<>();
        addName(encoded, Wire.HOSTNAME, extensions.hostname());
        addName(encoded, Wire.HUMAN_NAME, extensions.humanName());
        extensions.bans().forEach((id, seconds) -> {
            ByteBuffer ban = ByteBuffer.allocate(NodeId.LENGTH + Long.BYTES);
            putId(ban, id);
            ban.putLong(seconds);
            encoded.add(extension(Wire.BAN, ban.array()));
        });
        if (extensions.shardId() != null) {
            encoded.add(extension(Wire.SHARD_ID, extensions.shardId().text().getBytes(ISO_8859_1)));
        }
        if (extensions.external() != null) {
            encoded.add(extension(Wire.EXTERNAL_ADDRESS, (extensions.external() + '\0').getBytes(ISO_8859_1)));
        }
        return encoded;
    }

    private static void addName(List<byte[]> encoded, int type, String name) {
        if (!name.isEmpty()) {
            encoded.add(extension(type, (name + '\0').getBytes(ISO_8859_1)));
        }
    }

    private static byte[] extension(int type, byte[] data) {
        int padded = Math.ceilDiv(data.length, Wire.EXTENSION_ALIGNMENT) * Wire.EXTENSION_ALIGNMENT;
        ByteBuffer out = ByteBuffer.allocate(Wire.EXTENSION_HEADER_BYTES + padded);
        out.putInt(out.capacity()).putShort((short) type).putShort((short) 0).put(data);
        return out.array();
    }

    private static void putId(ByteBuffer out, @Nullable NodeId id) {
        putText(out, id == null ? "" : id.text(), NodeId.LENGTH);
    }

    private static void putText(ByteBuffer out, String text, int width) {
        int end = out.position() + width;
        out.put(text.getBytes(ISO_8859_1)).position(end);
    }
}
