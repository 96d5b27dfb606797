package dev.redshank.engine.spec;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;

/**
 * One of Redis's key specifications: where the search for keys begins (begin_search), and how it goes on (find_keys).
 */
public record KeySpec(KeyUse use, Begin begin, Find find) {
    /** Where the first key, or the count of keys, is. */
    public sealed interface Begin {}

    public record AtIndex(int index) implements Begin {}

    /** The keys follow a keyword. It is sought forwards from an index, or backwards from a negative one. */
    public record AfterKeyword(String keyword, int searchFrom) implements Begin {}

    /** How the keys are found from where the search begins. */
    public sealed interface Find {}

    /** The last key is relative to the first or, if negative, to the end. A limit of n takes 1/n of the rest. */
    public record Range(int last, int step, int limit) implements Find {}

    /** The first argument is the number of keys that follow it, each {@code step} after the one before. */
    public record Counted(int step) implements Find {}

    /** The keys have no fixed place, so only the command's {@link KeyFinder} can find them. */
    public record Unknown() implements Begin, Find {}

    public static KeySpec unknown(KeyUse use) {
        return new KeySpec(use, new Unknown(), new Unknown());
    }

    /** Adds the keys, or returns false if the request is too malformed to tell them. */
    public boolean collect(Request request, KeyList keys) {
        int first = switch (begin) {
            case AtIndex at -> at.index();
            case AfterKeyword after -> afterKeyword(request, after);
            case Unknown _ -> 0;
        };
        if (first == 0 || first >= request.count()) {
            return true;
        }
        int step = 1;
        long last;
        if (find instanceof Range range) {
            step = range.step();
            int rest = (request.count() - first) / Math.max(1, range.limit());
            last = range.last() >= 0 ? first + range.last() : first + rest + range.last();
        } else {
            Slice count = request.get(first++);
            if (!Decimal.isLong(count) || Decimal.toLong(count) < 0) {
                return false;
            }
            step = ((Counted) find).step();
            last = first + step * (Math.min(Decimal.toLong(count), Integer.MAX_VALUE) - 1);
        }
        for (int i = first; i <= last && last < request.count(); i += step) {
            keys.add(request.get(i), use);
        }
        return last < request.count();
    }

    private static int afterKeyword(Request request, AfterKeyword after) {
        int step = after.searchFrom() < 0 ? -1 : 1;
        int from = step < 0 ? request.count() + after.searchFrom() : after.searchFrom();
        for (int i = from; i >= 1 && i < request.count(); i += step) {
            if (request.get(i).is(after.keyword())) {
                return i + 1;
            }
        }
        return 0;
    }
}
