package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;

/** Reading a stream by ranges of ids. */
final class StreamRanges {
    private StreamRanges() {}

    static void register(CommandGroup group) {
        group.add("xlen", 2, StreamRanges::xlen)
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.INSPECT)
                .doc("5.0.0", "Counts a stream's entries.", "key");
        group.add("xrange", -4, call -> range(call, false))
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("5.0.0", "Reads the entries between two ids.", "key start end [COUNT count:int]");
        group.add("xrevrange", -4, call -> range(call, true))
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("5.0.0", "Reads the entries between two ids, newest first.", "key end start [COUNT count:int]");
    }

    private static void xlen(Call call) {
        StreamValue stream = Streams.read(call, call.arg(1));
        call.reply().integer(stream == null ? 0 : stream.length());
    }

    private static void range(Call call, boolean backwards) {
        StreamId first = Ids.start(call.arg(backwards ? 3 : 2));
        StreamId last = Ids.end(call.arg(backwards ? 2 : 3));
        long count = Long.MAX_VALUE;
        for (int i = 4; i < call.count(); i += 2) {
            if (!call.is(i, "count")) {
                throw ErrorReply.syntax();
            }
            count = call.longArg(call.valueAt(i + 1));
        }
        StreamValue stream = Streams.read(call, call.arg(1));
        if (stream == null) {
            call.reply().array(0);
        } else if (count <= 0) {
            call.reply().nilArray();
        } else {
            Streams.replyEntries(call.reply(), stream.range(first, last, backwards), count);
        }
    }
}
