package dev.redshank.commands.sort;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of SORT. */
final class SortOptions {
    final List<KeyPattern> gets = new ArrayList<>();
    boolean descending;
    boolean alphabetical;

    /** Whether to sort at all. A BY whose pattern has no star turns sorting off. */
    boolean sorts = true;

    @Nullable
    KeyPattern by;

    @Nullable
    Slice destination;

    private long offset;
    private long count = -1;

    SortOptions(Call call, boolean mayStore) {
        for (int i = 2; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "asc" -> descending = false;
                case "desc" -> descending = true;
                case "alpha" -> alphabetical = true;
                case "limit" -> {
                    i = call.valueAt(i + 2);
                    offset = call.longArg(i - 1);
                    count = call.longArg(i);
                }
                case "by" -> {
                    by = new KeyPattern(call.arg(call.valueAt(++i)));
                    sorts &= by.namesKeys();
                    if (by.namesKeys()) {
                        checkMayFollow(call, i, "BY");
                    }
                }
                case "get" -> {
                    gets.add(new KeyPattern(call.arg(call.valueAt(++i))));
                    checkMayFollow(call, i, "GET");
                }
                default -> {
                    if (!mayStore || !call.is(i, "STORE")) {
                        throw ErrorReply.syntax();
                    }
                    destination = call.arg(call.valueAt(++i));
                }
            }
        }
    }

    /** The first position that LIMIT selects out of this many. */
    long first(long size) {
        return Math.clamp(offset, 0, size);
    }

    /** How many positions LIMIT selects out of this many. */
    long selected(long size) {
        return Math.min(size - first(size), count < 0 ? size : count);
    }

    /**
     * Throws if the client may not use a pattern. The keys that one names are unknown beforehand, so neither routing
     * nor ACLs can check them.
     */
    private static void checkMayFollow(Call call, int index, String option) {
        Slice pattern = call.arg(index);
        if (call.isCluster()
                && !pattern.is("#")
                && !(Glob.hasLiteralTag(call.text(index))
                        && pattern.slot() == call.arg(1).slot())) {
            throw ErrorReply.err(
                    option
                            + " option of SORT denied in Cluster mode when keys formed by the pattern may be in different slots.");
        }
        if (!call.mayReadAllKeys()) {
            throw ErrorReply.err(option + " option of SORT denied due to insufficient ACL permissions.");
        }
    }
}
