package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.journal.Effect;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import dev.redshank.type.stream.Trim;

/** The options of XTRIM, and those of XADD, which end at its id. */
final class TrimOptions {
    static final String SYNTAX = "(MAXLEN|MINID) [=|~] threshold [LIMIT count:int]";

    private static final long NODES_PER_TRIM = 100;
    private static final long MAX_DEFAULT_LIMIT = 1_000_000;
    private static final long LIMIT_FOR_UNCOUNTED_NODES = 10_000;
    private static final long NO_LIMIT_GIVEN = -1;

    private final Call call;
    private int index = 2;
    private boolean trims;
    private boolean approximate;
    private boolean createsStream = true;
    private long maxLength = Long.MAX_VALUE;
    private StreamId minId = StreamId.MIN;
    private long limit = NO_LIMIT_GIVEN;

    /** Reads up to the first argument that is not an option. The caller must then call {@link #check}. */
    TrimOptions(Call call, boolean adding) {
        this.call = call;
        for (; index < call.count(); index++) {
            boolean hasValue = index + 1 < call.count();
            if (hasValue && (call.is(index, "maxlen") || call.is(index, "minid"))) {
                readThreshold();
            } else if (hasValue && call.is(index, "limit")) {
                limit = nonNegative(++index, "LIMIT");
            } else if (adding && call.is(index, "nomkstream")) {
                createsStream = false;
            } else {
                break;
            }
        }
    }

    void check() {
        if (limit > 0 && !trims) {
            throw ErrorReply.err("syntax error, LIMIT cannot be used without specifying a trimming strategy");
        }
        if (call.command().name().equals("xtrim") && !trims) {
            throw ErrorReply.err("syntax error, XTRIM must be called with a trimming strategy");
        }
        // A primary or an AOF may give LIMIT with an exact trim, because Redis logs an approximate trim as exact and
        // leaves its LIMIT in.
        if (limit != NO_LIMIT_GIVEN && !approximate && !call.client().mustBeObeyed()) {
            throw ErrorReply.err("syntax error, LIMIT cannot be used without the special ~ option");
        }
    }

    int nextIndex() {
        return index;
    }

    boolean createsStream() {
        return createsStream;
    }

    /** Trims the stream, and returns how many entries it removed. */
    long trim(StreamValue stream) {
        return trims ? stream.trim(new Trim(maxLength, minId, approximate, effectiveLimit())) : 0;
    }

    /**
     * Logs the trim as the exact length that it left, because what a trim removes can depend on how entries fall into
     * nodes.
     */
    static Effect addExactTrim(Effect effect, StreamValue stream) {
        return effect.add("MAXLEN").add("=").add(stream.length());
    }

    private long effectiveLimit() {
        if (limit != NO_LIMIT_GIVEN) {
            return Streams.allIfZero(limit);
        }
        long perNode = call.keyspace().storage().settings().streamNodeMaxEntries.get();
        return perNode == 0
                ? LIMIT_FOR_UNCOUNTED_NODES
                : Math.min(perNode, MAX_DEFAULT_LIMIT / NODES_PER_TRIM) * NODES_PER_TRIM;
    }

    private void readThreshold() {
        if (trims) {
            throw ErrorReply.err("syntax error, MAXLEN and MINID options at the same time are not compatible");
        }
        trims = true;
        boolean byLength = call.is(index++, "maxlen");
        if (index + 1 < call.count() && (call.is(index, "~") || call.is(index, "="))) {
            approximate = call.is(index++, "~");
        }
        if (byLength) {
            maxLength = nonNegative(index, "MAXLEN");
        } else {
            minId = Ids.exact(call.arg(index));
        }
    }

    private long nonNegative(int at, String option) {
        long value = call.longArg(at);
        if (value < 0) {
            throw ErrorReply.err("The " + option + " argument must be >= 0.");
        }
        return value;
    }
}
