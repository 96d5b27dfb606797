package dev.redshank.type.stream;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbInput;
import dev.redshank.store.StoreSettings;
import java.io.IOException;
import java.util.List;

/** Fills an empty stream from any of the forms of {@link StreamCodec}, and checks all that streams rely on. */
final class StreamReader {
    private final int form;
    private final RdbInput in;
    private final StreamValue stream;
    private final Scratch scratch;

    StreamReader(int form, RdbInput in, StreamValue stream, Scratch scratch) {
        this.form = form;
        this.in = in;
        this.stream = stream;
        this.scratch = scratch;
    }

    void read() throws IOException {
        StreamId lastLiveId = readNodes();
        require(in.length() == stream.length(), "a length that is not the number of its entries");
        StreamId lastId = readId();
        require(!lastLiveId.isAfter(lastId), "an entry after its last id");
        if (form == StreamCodec.FIRST_FORM) {
            stream.setHistory(lastId, stream.length(), StreamId.MIN);
        } else {
            readId(); // The first id, which the nodes have shown.
            StreamId maxDeletedId = readId();
            stream.setHistory(lastId, in.length(), maxDeletedId);
        }
        for (int groups = in.count(); groups > 0; groups--) {
            readGroup();
        }
        if (form >= StreamCodec.WITH_PRODUCERS) {
            readProducers();
        }
    }

    private StreamId readNodes() throws IOException {
        StreamId lastLiveId = stream.lastLiveId();
        for (int nodes = in.count(); nodes > 0; nodes--) {
            StreamId id = rawId(in.string());
            Slice listpack = in.string();
            NodeCheck node = new NodeCheck(id, listpack, scratch);
            require(node.isValid(), "a damaged node");
            if (node.liveCount() > 0) {
                require(stream.length() == 0 || id.isAfter(lastLiveId), "nodes out of order");
                stream.addNode(id, listpack);
                lastLiveId = node.lastLiveId();
            }
        }
        return lastLiveId;
    }

    private void readGroup() throws IOException {
        Slice name = in.heldString();
        require(stream.groups().find(name) == null, "two groups of one name");
        StreamId lastId = readId();
        long entriesRead = form == StreamCodec.FIRST_FORM ? ReadProgress.countUpTo(stream, lastId) : in.length();
        ConsumerGroup group = stream.groups().add(name, lastId, entriesRead);
        for (int pending = in.count(); pending > 0; pending--) {
            require(group.addUnowned(readRawId(), in.fixedLong(), in.length()), "an entry that is pending twice");
        }
        long owned = 0;
        for (int consumers = in.count(); consumers > 0; consumers--) {
            owned += readConsumer(group).pendingCount();
        }
        for (int released = form == StreamCodec.WITH_RELEASED ? in.count() : 0; released > 0; released--) {
            PendingEntry entry = group.findPending(readRawId());
            if (entry == null || entry.owner() != null) {
                throw new CorruptDataException("a stream has a released entry that is not pending, or has a consumer");
            }
            stream.markNewer(true);
            group.put(PendingEntry.released(entry.id(), entry.deliveries()));
            owned++;
        }
        require(owned == group.pendingCount(), "a pending entry with no consumer");
        // An id that the file releases twice would hide one that it leaves with no consumer.
        for (PendingEntry entry : stream.isNewer() ? group.pendingFrom(StreamId.MIN, null) : List.<PendingEntry>of()) {
            require(entry.owner() != null || entry.deliveredAt() == 0, "a pending entry with no consumer");
        }
    }

    private void readProducers() throws IOException {
        Producers producers = stream.producers();
        int duration = in.count();
        int maxIds = in.count();
        require(
                duration >= 1
                        && duration <= StoreSettings.MAX_IDEMPOTENCY_SECONDS
                        && maxIds >= 1
                        && maxIds <= StoreSettings.MAX_IDEMPOTENCY_IDS,
                "a limit for its producers that is out of range");
        boolean ownLimits = duration != producers.durationSeconds() || maxIds != producers.maxIds();
        producers.configure(duration, maxIds);
        for (int left = in.count(); left > 0; left--) {
            int mark = scratch.mark();
            Slice producer = scratch.copy(in.string());
            for (int ids = in.count(); ids > 0; ids--) {
                producers.put(producer, in.heldString(), readId());
            }
            scratch.releaseTo(mark);
        }
        producers.setCounters(in.length(), in.length());
        if (ownLimits || producers.size() > 0 || producers.added() != 0) {
            stream.markNewer(true);
        }
    }

    private GroupConsumer readConsumer(ConsumerGroup group) throws IOException {
        Slice name = in.heldString();
        require(group.findConsumer(name) == null, "two consumers of one name");
        long seenAt = in.fixedLong();
        long activeAt = form >= StreamCodec.WITH_ACTIVE_TIMES ? in.fixedLong() : seenAt;
        GroupConsumer consumer = group.addConsumer(name, seenAt, activeAt);
        for (int pending = in.count(); pending > 0; pending--) {
            require(group.adopt(readRawId(), consumer), "a consumer with an entry that is not pending for it");
        }
        return consumer;
    }

    private StreamId readId() throws IOException {
        return new StreamId(in.length(), in.length());
    }

    private StreamId readRawId() throws IOException {
        return rawId(in.take(StreamId.BYTES));
    }

    private static StreamId rawId(Slice bytes) throws CorruptDataException {
        require(bytes.length() == StreamId.BYTES, "an id of the wrong length");
        return new StreamId(Long.reverseBytes(bytes.getLong(0)), Long.reverseBytes(bytes.getLong(Long.BYTES)));
    }

    private static void require(boolean condition, String fault) throws CorruptDataException {
        if (!condition) {
            throw new CorruptDataException("a stream has " + fault);
        }
    }
}
