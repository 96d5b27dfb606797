package dev.redshank.commands.hash;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import java.util.AbstractList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** The fields that a command names: from an index on, each alone (step 1) or before its value (step 2). */
record FieldList(Call call, int first, int size, int step) {
    private static final Set<String> OPTIONS =
            Set.of("nx", "xx", "gt", "lt", "fnx", "fxx", "ex", "px", "exat", "pxat", "keepttl", "persist");

    static FieldList toEnd(Call call, int first, int step) {
        return new FieldList(call, first, (call.count() - first) / step, step);
    }

    /** The index of the word FIELDS, which follows a command's options. */
    static int keywordIndex(Call call, int firstOption) {
        for (int i = firstOption; i < call.count() - 1; i++) {
            if (call.is(i, "FIELDS")) {
                return i;
            }
        }
        throw wrongCount();
    }

    /** Reads {@code FIELDS numfields field ...}, which must end the command. */
    static FieldList counted(Call call, int keywordIndex, int step) {
        return counted(call, keywordIndex, step, FieldList::wrongCount);
    }

    static FieldList counted(Call call, int keywordIndex, int step, Supplier<ErrorReply> wrongCount) {
        if (!call.is(keywordIndex, "FIELDS")) {
            throw ErrorReply.syntax();
        }
        long declared = call.longArg(keywordIndex + 1);
        FieldList fields = toEnd(call, keywordIndex + 2, step);
        if (declared < 1 || declared != fields.size || (call.count() - fields.first) % step != 0) {
            throw wrongCount.get();
        }
        return fields;
    }

    /** As {@link #counted}, but options may follow the fields, as in Redis 8.4. */
    static FieldList amidOptions(Call call, int keywordIndex, int step) {
        long declared = call.longArg(keywordIndex + 1);
        long end = keywordIndex + 2 + Math.clamp(declared, 0, call.count()) * (long) step;
        return declared > 0 && end < call.count() && OPTIONS.contains(call.keyword((int) end))
                ? new FieldList(call, keywordIndex + 2, (int) declared, step)
                : counted(call, keywordIndex, step);
    }

    /** The index after the last field or value. */
    int end() {
        return first + size * step;
    }

    Slice field(int index) {
        return call.arg(first + index * step);
    }

    /** A view of the fields, which copies nothing. */
    List<Slice> fields() {
        return new AbstractList<>() {
            @Override
            public Slice get(int index) {
                return field(index);
            }

            @Override
            public int size() {
                return size;
            }
        };
    }

    Slice value(int index) {
        return call.arg(first + index * step + 1);
    }

    private static ErrorReply wrongCount() {
        return ErrorReply.err("numfields should be greater than 0 and match the provided number of fields");
    }
}
