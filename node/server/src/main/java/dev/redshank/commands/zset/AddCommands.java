package dev.redshank.commands.zset;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import java.util.List;

/** ZADD and ZINCRBY. */
final class AddCommands {
    private static final List<String> KEYWORDS = List.of("nx", "xx", "gt", "lt", "incr", "ch");
    private static final int NX = 1;
    private static final int XX = 1 << 1;
    private static final int GT = 1 << 2;
    private static final int LT = 1 << 3;
    private static final int INCR = 1 << 4;
    private static final int CH = 1 << 5;

    private AddCommands() {}

    static void register(CommandGroup group) {
        group.add("zadd", -4, call -> add(call, 0))
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc(
                        "1.2.0",
                        "Adds members, or changes their scores.",
                        "key [NX | XX] [GT | LT] [CH] [INCR] (score:double member) ...");
        group.add("zincrby", 4, call -> add(call, INCR))
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.READ_AND_UPDATE)
                .doc("1.2.0", "Adds to a member's score.", "key increment:double member");
    }

    private static void add(Call call, int impliedFlags) {
        int flags = impliedFlags;
        int first = 2;
        for (int flag = flagAt(call, first); flag != 0; flag = flagAt(call, ++first)) {
            flags |= flag;
        }
        Addition.Options options = options(flags, call.count() - first);
        double firstScore = call.doubleArg(first);
        // The other scores are checked here and parsed again later, so that a long command takes no room on the heap.
        for (int i = first + 2; i < call.count(); i += 2) {
            call.doubleArg(i);
        }
        Addition addition = new Addition(call, options, (call.count() - first) / 2);
        double result = addition.put(call.arg(first + 1), firstScore);
        for (int i = first + 2; i < call.count(); i += 2) {
            addition.put(call.arg(i + 1), call.doubleArg(i));
        }
        int count = addition.finish((flags & CH) != 0);
        if (options.increments()) {
            MemberFormat.score(call.reply(), result);
        } else {
            call.reply().integer(count);
        }
    }

    private static int flagAt(Call call, int index) {
        for (int i = 0; i < KEYWORDS.size(); i++) {
            if (call.is(index, KEYWORDS.get(i))) {
                return 1 << i;
            }
        }
        return 0;
    }

    private static Addition.Options options(int flags, int words) {
        if (words == 0 || words % 2 != 0) {
            throw ErrorReply.syntax();
        }
        if ((flags & NX) != 0 && (flags & XX) != 0) {
            throw ErrorReply.err("XX and NX options at the same time are not compatible");
        }
        if (Integer.bitCount(flags & (NX | GT | LT)) > 1) {
            throw ErrorReply.err("GT, LT, and/or NX options at the same time are not compatible");
        }
        if ((flags & INCR) != 0 && words > 2) {
            throw ErrorReply.err("INCR option supports a single increment-element pair");
        }
        return new Addition.Options(
                (flags & NX) != 0, (flags & XX) != 0, (flags & GT) != 0, (flags & LT) != 0, (flags & INCR) != 0);
    }
}
