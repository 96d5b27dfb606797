package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.stream.ConsumerGroups;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import dev.redshank.type.stream.Trim;
import org.jspecify.annotations.Nullable;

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
    private @Nullable References references;
    /** The index of IDMP or IDMPAUTO, or 0. */
    private int producerOption;

    /** Reads up to the first argument that is not an option. The caller must then call {@link #check}. */
    TrimOptions(Call call, boolean adding) {
        this.call = call;
        for (; index < call.count(); index++) {
            boolean hasValue = index + 1 < call.count();
            if (hasValue && (call.is(index, "maxlen") || call.is(index, "minid"))) {
                readThreshold();
            } else if (hasValue && call.is(index, "limit")) {
                limit = nonNegative(++index, "LIMIT");
            } else if (references == null && References.named(call.arg(index)) != null) {
                references = References.named(call.arg(index));
            } else if (adding
                    && hasValue
                    && (call.is(index, "idmpauto") || (call.is(index, "idmp") && index + 2 < call.count()))) {
                readProducer();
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
        if (!trims) {
            return 0;
        }
        Trim trim = new Trim(maxLength, minId, approximate, effectiveLimit());
        ConsumerGroups groups = stream.groups();
        if (!heedsGroups(stream)) {
            return stream.trim(trim);
        }
        if (references == References.ACKED) {
            return stream.trim(trim, groups.lastReadByAll(), id -> !groups.needs(id));
        }
        return stream.trim(trim, StreamId.MAX, id -> {
            groups.acknowledge(id);
            return true;
        });
    }

    @Nullable
    Slice producer() {
        return producerOption == 0 ? null : call.arg(producerOption + 1);
    }

    /** The id that goes with {@link #producer}. */
    Slice idempotentId() {
        return call.is(producerOption, "idmp")
                ? call.arg(producerOption + 2)
                : ProducerCommands.idOfContents(call, index + 1);
    }

    /**
     * Logs the trim as the exact length that it left, because what a trim removes can depend on how entries fall into
     * nodes.
     */
    Effect addExactTrim(Effect effect, StreamValue stream) {
        effect.add("MAXLEN").add("=").add(stream.length());
        return heedsGroups(stream) ? effect.add(String.valueOf(references)) : effect;
    }

    private boolean heedsGroups(StreamValue stream) {
        return (references == References.DELREF || references == References.ACKED)
                && stream.groups().size() > 0;
    }

    private void readProducer() {
        if (producerOption != 0) {
            throw ErrorReply.err("syntax error, IDMP/IDMPAUTO specified multiple times");
        }
        producerOption = index;
        boolean namesId = call.is(index, "idmp");
        if (call.arg(++index).isEmpty()) {
            throw ErrorReply.err(
                    "syntax error, " + (namesId ? "IDMP" : "IDMPAUTO") + " requires a non-empty producer ID");
        }
        if (namesId && call.arg(++index).isEmpty()) {
            throw ErrorReply.err("syntax error, IDMP requires a non-empty idempotent ID");
        }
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
