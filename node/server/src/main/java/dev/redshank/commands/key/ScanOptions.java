package dev.redshank.commands.key;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import java.util.Optional;
import java.util.OptionalInt;

/** The options of SCAN and of its forms for collections, and the shape of their replies. */
public record ScanOptions(String pattern, long count, Optional<String> type, boolean noValues, OptionalInt slot) {
    /** Parses the cursor. As in Redis, a command does this before it looks the key up. */
    public static long cursor(Call call, int index) {
        try {
            String text = call.text(index);
            return text.isEmpty() ? 0 : text.startsWith("-") ? Long.parseLong(text) : Long.parseUnsignedLong(text);
        } catch (NumberFormatException e) {
            throw ErrorReply.err("invalid cursor");
        }
    }

    /** Parses the options. {@code extraOption} is "type", "novalues" or "noscores" for a command that takes that option, or "slot" for one that takes both SLOT and TYPE. */
    public static ScanOptions parse(Call call, int from, String extraOption) {
        String pattern = "*";
        long count = 10;
        Optional<String> type = Optional.empty();
        boolean noValues = false;
        OptionalInt slot = OptionalInt.empty();
        for (int i = from; i < call.count(); i++) {
            String option = call.keyword(i);
            if (option.equals("match")) {
                pattern = call.text(call.valueAt(++i));
            } else if (option.equals("count")) {
                count = call.longArg(call.valueAt(++i));
            } else if (option.equals("slot") && option.equals(extraOption)) {
                if (slot.isPresent()) {
                    throw ErrorReply.err("SLOT option can only be specified once");
                }
                slot = OptionalInt.of((int)
                        call.longArg(call.valueAt(++i), 0, SlotSet.SLOT_COUNT - 1, "Invalid or out of range slot"));
            } else if (option.equals("type") && (option.equals(extraOption) || extraOption.equals("slot"))) {
                type = Optional.of(call.keyword(call.valueAt(++i)));
            } else if (option.startsWith("no") && option.equals(extraOption)) {
                noValues = true;
            } else {
                throw ErrorReply.syntax();
            }
            if (count < 1) {
                throw ErrorReply.syntax();
            }
        }
        return new ScanOptions(pattern, count, type, noValues, slot);
    }

    /** Whether a scan of keys lists this one. An expired key is deleted instead. */
    public boolean admits(Database database, Value value) {
        return matches(value.key())
                && !database.expireIfDue(value)
                && type.map(value.type().name()::equals).orElse(true);
    }

    public boolean matches(Slice name) {
        return Glob.matches(pattern, name);
    }

    /** Puts the cursor and the array's header before the elements that were written since the mark. */
    public static void finishReply(ReplyWriter reply, int mark, long nextCursor, long elements) {
        finishReply(reply, mark, Long.toString(nextCursor), elements);
    }

    public static void finishReply(ReplyWriter reply, int mark, String nextCursor, long elements) {
        reply.arrayAt(mark, elements);
        reply.bulkAt(mark, nextCursor);
        reply.arrayAt(mark, 2);
    }
}
