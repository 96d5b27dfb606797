package dev.redshank.commands.list;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListValue;

/** Reading and searching lists. */
final class ListReads {
    /** One LPOS, which replies with the indexes as it finds them. */
    private static final class Search implements ListValue.Visitor {
        private final Call call;
        private long rank = 1;
        private long wanted = 1;
        private boolean hasCount;
        private long maxLength;
        private long matches;
        private long replied;

        Search(Call call) {
            this.call = call;
            for (int i = 3; i < call.count(); i += 2) {
                readOption(call.keyword(i), call.valueAt(i + 1));
            }
        }

        private void readOption(String name, int index) {
            switch (name) {
                case "rank" -> rank = call.longArg(index, -Long.MAX_VALUE, Long.MAX_VALUE);
                case "maxlen" -> maxLength = call.longArg(index, 0, Long.MAX_VALUE, "MAXLEN can't be negative");
                case "count" -> {
                    wanted = call.longArg(index, 0, Long.MAX_VALUE, "COUNT can't be negative");
                    hasCount = true;
                }
                default -> throw ErrorReply.syntax();
            }
            if (rank == 0) {
                throw ErrorReply.err("RANK can't be zero: use 1 to start from the first match, 2 from the second ... or"
                        + " use negative to start from the end of the list");
            }
        }

        void run() {
            ListValue list = Lists.read(call, call.arg(1));
            int mark = call.reply().mark();
            if (list != null) {
                long size = list.size();
                long scanned = maxLength == 0 ? size : Math.min(size, maxLength);
                list.scan(rank > 0 ? 0 : size - 1, scanned, rank > 0 ? End.RIGHT : End.LEFT, this);
            }
            if (hasCount) {
                call.reply().arrayAt(mark, replied);
            } else if (replied == 0) {
                call.reply().nil();
            }
        }

        @Override
        public boolean visit(long index, Slice element) {
            if (element.sameBytes(call.arg(2)) && ++matches >= Math.abs(rank)) {
                call.reply().integer(index);
                return ++replied != wanted;
            }
            return true;
        }
    }

    private ListReads() {}

    static void register(CommandGroup group) {
        group.add("llen", 2, ListReads::llen)
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.INSPECT)
                .doc("1.0.0", "Counts a list's elements.", "key");
        group.add("lindex", 3, ListReads::lindex)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("1.0.0", "Reads the element at an index.", "key index:int");
        group.add("lrange", 4, ListReads::lrange)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("1.0.0", "Reads a range of a list.", "key start:int stop:int");
        group.add("lpos", -3, call -> new Search(call).run())
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc(
                        "6.0.6",
                        "Finds the indexes of the elements that equal a given one.",
                        "key element [RANK rank:int] [COUNT num-matches:int] [MAXLEN len:int]");
    }

    private static void llen(Call call) {
        ListValue list = Lists.read(call, call.arg(1));
        call.reply().integer(list == null ? 0 : list.size());
    }

    private static void lindex(Call call) {
        ListValue list = Lists.read(call, call.arg(1));
        if (list == null) {
            call.reply().nil();
            return;
        }
        long index = call.longArg(2);
        long size = list.size();
        call.reply().bulkOrNil(index < -size || index >= size ? null : list.get(Math.floorMod(index, size)));
    }

    private static void lrange(Call call) {
        long start = call.longArg(2);
        long stop = call.longArg(3);
        ListValue list = Lists.read(call, call.arg(1));
        if (list == null) {
            call.reply().array(0);
        } else {
            Lists.Range range = Lists.Range.of(start, stop, list.size());
            Lists.replyElements(call, list, range.first(), range.count(), End.RIGHT);
        }
    }
}
