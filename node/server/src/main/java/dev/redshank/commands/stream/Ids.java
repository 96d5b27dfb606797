package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.stream.StreamId;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads stream ids from arguments. */
final class Ids {
    private static final int MAX_CHARS = 127;

    private Ids() {}

    /** Parses {@code ms} or {@code ms-sequence}. */
    static StreamId exact(Slice text) {
        return orThrow(text, 0);
    }

    static @Nullable StreamId exactOrNull(Slice text) {
        return parse(text, 0);
    }

    /** Parses an id, or {@code -} or {@code +} for the lowest or the highest. */
    static StreamId bound(Slice text, long missingSequence) {
        if (text.is("-") || text.is("+")) {
            return text.is("-") ? StreamId.MIN : StreamId.MAX;
        }
        return orThrow(text, missingSequence);
    }

    /** The first id of a range. A leading bracket excludes the id itself. */
    static StreamId start(Slice text) {
        if (!isExclusive(text)) {
            return bound(text, 0);
        }
        StreamId id = orThrow(text.part(1, text.length() - 1), 0);
        if (id.equals(StreamId.MAX)) {
            throw ErrorReply.err("invalid start ID for the interval");
        }
        return id.next();
    }

    static StreamId end(Slice text) {
        if (!isExclusive(text)) {
            return bound(text, -1);
        }
        StreamId id = orThrow(text.part(1, text.length() - 1), -1);
        if (id.equals(StreamId.MIN)) {
            throw ErrorReply.err("invalid end ID for the interval");
        }
        return id.previous();
    }

    /** The arguments from this index on, all checked before any is used. */
    static List<StreamId> allFrom(Call call, int from) {
        return all(call, from, call.count() - from);
    }

    static List<StreamId> all(Call call, int from, int count) {
        return IntStream.range(from, from + count)
                .mapToObj(i -> exact(call.arg(i)))
                .toList();
    }

    /** Whether the text has the form {@code ms-*}. */
    static boolean leavesSequenceOpen(Slice text) {
        int length = text.length();
        return length > 2 && text.get(length - 1) == '*' && text.indexOf('-', 0) == length - 2;
    }

    private static boolean isExclusive(Slice text) {
        return text.length() > 1 && text.get(0) == '(';
    }

    private static StreamId orThrow(Slice text, long missingSequence) {
        StreamId id = parse(text, missingSequence);
        if (id == null) {
            throw ErrorReply.err("Invalid stream ID specified as stream command argument");
        }
        return id;
    }

    private static @Nullable StreamId parse(Slice bytes, long missingSequence) {
        if (bytes.length() > MAX_CHARS) {
            return null;
        }
        String text = bytes.toString();
        int dash = text.indexOf('-');
        try {
            return dash < 0
                    ? new StreamId(number(text), missingSequence)
                    : new StreamId(number(text.substring(0, dash)), number(text.substring(dash + 1)));
        } catch (NumberFormatException _) {
            return null;
        }
    }

    /** Parses one part of an id. As in Redis, spaces, a plus sign and zeros may lead. */
    private static long number(String text) {
        return Long.parseUnsignedLong(text.stripLeading());
    }
}
