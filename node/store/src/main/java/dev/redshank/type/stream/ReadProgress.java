package dev.redshank.type.stream;

import java.util.OptionalLong;

/** How far a group has come, counted in entries. A deletion in the middle of a stream can make that unknown. */
public final class ReadProgress {
    private ReadProgress() {}

    /** How many entries the group has yet to read, if that is known. */
    public static OptionalLong lag(StreamValue stream, ConsumerGroup group) {
        // A group that is before every entry has them all to read, unless one among them has been deleted.
        if (stream.length() == 0
                || (stream.firstId().isAfter(group.lastId()) && stream.firstId().isAfter(stream.maxDeletedId()))) {
            return OptionalLong.of(stream.length());
        }
        long read = counterHolds(stream, group) ? group.entriesRead() : countUpTo(stream, group.lastId());
        return read == ConsumerGroup.UNKNOWN ? OptionalLong.empty() : OptionalLong.of(stream.entriesAdded() - read);
    }

    /** Moves the group to the first live entry after its last id. */
    public static void advance(StreamValue stream, ConsumerGroup group, StreamId id) {
        boolean trimmedAhead = stream.firstId().isAfter(group.lastId());
        group.setPosition(
                id, !trimmedAhead && counterHolds(stream, group) ? group.entriesRead() + 1 : countUpTo(stream, id));
    }

    /** How many of the entries ever added are at or before this id, or {@link ConsumerGroup#UNKNOWN}. */
    public static long countUpTo(StreamValue stream, StreamId id) {
        long added = stream.entriesAdded();
        if (added == 0
                || id.equals(stream.lastId())
                || (stream.length() == 0 && stream.lastId().isAfter(id))) {
            return added;
        }
        boolean beforeDeleted =
                !id.equals(StreamId.MIN) && stream.maxDeletedId().isAfter(id);
        if (beforeDeleted || id.isAfter(stream.firstId()) || !stream.firstId().isAfter(stream.maxDeletedId())) {
            return ConsumerGroup.UNKNOWN;
        }
        return added - stream.length() + (id.equals(stream.firstId()) ? 1 : 0);
    }

    /** Whether the group's count of entries read is still right, which it is unless an unread entry was deleted. */
    private static boolean counterHolds(StreamValue stream, ConsumerGroup group) {
        boolean deletedAhead = stream.length() > 0
                && !stream.maxDeletedId().equals(StreamId.MIN)
                && !group.lastId().isAfter(stream.maxDeletedId());
        return group.entriesRead() != ConsumerGroup.UNKNOWN && !deletedAhead;
    }
}
