package dev.redshank.cluster.bus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.DurableShard;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.NodeNames;
import dev.redshank.common.slots.SlotSet;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads one whole packet, checking every length, id and name in it. */
public final class MessageDecoder {
    /** How many bytes at the start of a packet hold its type and length. */
    public static final int PREFIX_BYTES = 14;

    /** The limit for any packet that does not carry a published message. */
    public static final int MAX_CONTROL_BYTES = 1 << 20;

    public static final int MAX_PUBLISH_BYTES = 1 << 30;

    /**
     * The highest epoch that a peer may send. It leaves room to count on, so that no peer can make an epoch overflow or
     * become too long for nodes.conf.
     */
    public static final long MAX_EPOCH = 1L << 59;

    private static final int VERSION_OFFSET = 8;
    private static final int TYPE_OFFSET = 12;
    private static final List<MessageType> TYPES = List.of(MessageType.values());
    private static final List<Body.Private> PRIVATE_TYPES = List.of(Body.Private.values());
    private static final List<Body.PaxosMessage.Kind> PAXOS_KINDS = List.of(Body.PaxosMessage.Kind.values());
    private static final List<Body.Handoff.Kind> HANDOFF_KINDS = List.of(Body.Handoff.Kind.values());

    private final ByteBuffer in;
    private int gossipCount;
    private int extensionCount;

    private MessageDecoder(ByteBuffer in) {
        this.in = in;
    }

    /** The length of the packet that starts with these {@link #PREFIX_BYTES}. */
    public static int packetLength(ByteBuffer prefix) throws MalformedMessageException {
        require(prefix.getInt(0) == Wire.SIGNATURE, "wrong signature");
        int length = prefix.getInt(Integer.BYTES);
        MessageType type = type(prefix);
        boolean publish = type == MessageType.PUBLISH || type == MessageType.PUBLISH_SHARD;
        if (length < Wire.HEADER_BYTES || length > (publish ? MAX_PUBLISH_BYTES : MAX_CONTROL_BYTES)) {
            throw new MalformedMessageException("impossible length " + Integer.toUnsignedString(length));
        }
        return length;
    }

    /** Returns null for a well-framed packet of a version, type or module that this node does not know. */
    public static @Nullable Message decode(ByteBuffer packet) throws MalformedMessageException {
        require(packet.limit() >= PREFIX_BYTES && packetLength(packet) == packet.limit(), "wrong length");
        MessageType type = type(packet);
        if (type == null || packet.getShort(VERSION_OFFSET) != Wire.VERSION) {
            return null;
        }
        try {
            MessageDecoder decoder = new MessageDecoder(packet);
            Header header = decoder.header();
            Body body = decoder.body(type);
            require(body == null || !packet.hasRemaining(), "bytes after the end of the message");
            return body == null ? null : new Message(header, body);
        } catch (BufferUnderflowException e) {
            throw new MalformedMessageException("the message is shorter than its contents");
        }
    }

    private static @Nullable MessageType type(ByteBuffer packet) {
        int code = Short.toUnsignedInt(packet.getShort(TYPE_OFFSET));
        return code < TYPES.size() ? TYPES.get(code) : null;
    }

    private Header header() throws MalformedMessageException {
        in.position(VERSION_OFFSET + Short.BYTES);
        int port = u16();
        skip(Short.BYTES);
        gossipCount = u16();
        long currentEpoch = epoch();
        long configEpoch = epoch();
        long offset = in.getLong();
        NodeId sender = id();
        SlotSet slots = slots();
        String primary = text(NodeId.LENGTH);
        NodeId primaryId = primary.isEmpty() ? null : id(primary);
        require(!sender.equals(primaryId), "the sender is its own replica");
        String ip = ip();
        extensionCount = u16();
        skip(Wire.RESERVED_BYTES);
        int otherPort = u16();
        NodeAddress address = new NodeAddress(ip, port, u16(), otherPort);
        int nodeFlags = u16();
        boolean down = in.get() != 0;
        int flags = Byte.toUnsignedInt(in.get());
        skip(Short.BYTES);
        return new Header(sender, address, primaryId, currentEpoch, configEpoch, offset, slots, nodeFlags, down, flags);
    }

    private @Nullable Body body(MessageType type) throws MalformedMessageException {
        return switch (type) {
            case PING, PONG, MEET -> new Body.Heartbeat(type, gossip(), extensions());
            case FAIL -> new Body.Fail(id());
            case UPDATE -> {
                long epoch = epoch();
                yield new Body.Update(id(), epoch, slots());
            }
            case PUBLISH, PUBLISH_SHARD -> {
                int channelBytes = in.getInt();
                int payloadBytes = in.getInt();
                yield new Body.Publish(type == MessageType.PUBLISH_SHARD, bytes(channelBytes), bytes(payloadBytes));
            }
            case VOTE_REQUEST -> Body.Signal.VOTE_REQUEST;
            case VOTE -> Body.Signal.VOTE;
            case PAUSE_REQUEST -> Body.Signal.PAUSE_REQUEST;
            case MODULE -> privateBody();
        };
    }

    private @Nullable Body privateBody() throws MalformedMessageException {
        long module = in.getLong();
        int payloadBytes = in.getInt();
        int code = Byte.toUnsignedInt(in.get());
        int step = code - Wire.FIRST_HANDOFF_CODE;
        if (module == Wire.MODULE_ID && step >= 0 && step < HANDOFF_KINDS.size()) {
            Body.Handoff handoff = new Body.Handoff(HANDOFF_KINDS.get(step), id(), u16(), in.getLong());
            require(handoff.slot() < SlotSet.SLOT_COUNT, "slot out of range");
            require(handoff.kind() != Body.Handoff.Kind.READY || handoff.number() <= MAX_EPOCH, "epoch out of range");
            // Later releases may add fields.
            skip(payloadBytes - Wire.HANDOFF_BYTES);
            return handoff;
        }
        int paxosKind = code - Wire.FIRST_PAXOS_CODE;
        if (module == Wire.MODULE_ID && paxosKind >= 0 && paxosKind < PAXOS_KINDS.size()) {
            return paxosMessage(PAXOS_KINDS.get(paxosKind), payloadBytes);
        }
        skip(payloadBytes);
        return module == Wire.MODULE_ID && code < PRIVATE_TYPES.size() ? PRIVATE_TYPES.get(code) : null;
    }

    private Body paxosMessage(Body.PaxosMessage.Kind kind, int payloadBytes) throws MalformedMessageException {
        int start = in.position();
        NodeId shard = id();
        Ballot ballot = ballot();
        LogPosition position = new LogPosition(ballot(), in.getLong());
        boolean caughtUp = in.get() != 0;
        int syncReplicas = 0;
        List<NodeId> members = new ArrayList<>();
        if (payloadBytes > Wire.PAXOS_BYTES) {
            syncReplicas = Byte.toUnsignedInt(in.get());
            require(syncReplicas <= DurableShard.MAX_SYNC_REPLICAS, "sync-replicas out of range");
            for (int left = Byte.toUnsignedInt(in.get()); left > 0; left--) {
                members.add(id());
            }
        }
        String zone = null;
        if (payloadBytes > in.position() - start) {
            zone = text(Byte.toUnsignedInt(in.get()));
            require(NodeNames.isZone(zone), "invalid zone");
        }
        skip(payloadBytes - (in.position() - start));
        return new Body.PaxosMessage(
                kind, new DurableShard(shard, syncReplicas, members), ballot, position, caughtUp, zone);
    }

    private Ballot ballot() throws MalformedMessageException {
        return new Ballot(epoch(), id());
    }

    private List<GossipEntry> gossip() throws MalformedMessageException {
        List<GossipEntry> entries = new ArrayList<>();
        for (int i = 0; i < gossipCount; i++) {
            NodeId id = id();
            long pingSentAt = Integer.toUnsignedLong(in.getInt());
            long pongAt = Integer.toUnsignedLong(in.getInt());
            NodeAddress address = new NodeAddress(ip(), u16(), u16());
            int flags = u16();
            entries.add(new GossipEntry(id, address.withOtherPort(u16()), flags, pingSentAt, pongAt));
            skip(Short.BYTES);
        }
        return entries;
    }

    private Extensions extensions() throws MalformedMessageException {
        String hostname = "";
        String humanName = "";
        NodeId shardId = null;
        String external = null;
        Map<NodeId, Long> bans = new LinkedHashMap<>();
        for (int i = 0; i < extensionCount; i++) {
            int length = in.getInt();
            require(length % Wire.EXTENSION_ALIGNMENT == 0, "misaligned extension");
            int type = u16();
            skip(Short.BYTES);
            int dataBytes = length - Wire.EXTENSION_HEADER_BYTES;
            MessageDecoder data = new MessageDecoder(ByteBuffer.wrap(bytes(dataBytes)));
            switch (type) {
                case Wire.HOSTNAME -> hostname = data.text(dataBytes);
                case Wire.HUMAN_NAME -> humanName = data.text(dataBytes);
                case Wire.BAN -> bans.put(data.id(), data.in.getLong());
                case Wire.SHARD_ID -> shardId = data.id();
                case Wire.EXTERNAL_ADDRESS -> external = data.text(dataBytes);
                default -> {}
            }
        }
        require(NodeNames.isHostname(hostname), "invalid hostname");
        // Redis allows more characters in this label than are safe to store; the node is fine without it.
        return new Extensions(hostname, NodeNames.isHumanName(humanName) ? humanName : "", shardId, bans, external);
    }

    private long epoch() throws MalformedMessageException {
        long epoch = in.getLong();
        require(epoch >= 0 && epoch <= MAX_EPOCH, "epoch out of range");
        return epoch;
    }

    private NodeId id() throws MalformedMessageException {
        return id(text(NodeId.LENGTH));
    }

    private static NodeId id(String text) throws MalformedMessageException {
        require(NodeId.isValid(text), "invalid node id");
        return new NodeId(text);
    }

    private String ip() throws MalformedMessageException {
        String ip = text(Wire.IP_BYTES);
        require(NodeNames.isIp(ip), "invalid IP address");
        return ip;
    }

    private SlotSet slots() {
        return SlotSet.fromBitmap(bytes(SlotSet.BITMAP_BYTES));
    }

    /** Reads a field of fixed width, up to its first NUL. */
    private String text(int width) {
        byte[] bytes = bytes(width);
        int length = 0;
        while (length < width && bytes[length] != 0) {
            length++;
        }
        return new String(bytes, 0, length, ISO_8859_1);
    }

    private int u16() {
        return Short.toUnsignedInt(in.getShort());
    }

    private byte[] bytes(int count) {
        int start = in.position();
        skip(count);
        byte[] bytes = new byte[count];
        in.get(start, bytes);
        return bytes;
    }

    private void skip(int count) {
        if (count < 0 || count > in.remaining()) {
            throw new BufferUnderflowException();
        }
        in.position(in.position() + count);
    }

    private static void require(boolean condition, String problem) throws MalformedMessageException {
        if (!condition) {
            throw new MalformedMessageException(problem);
        }
    }
}
