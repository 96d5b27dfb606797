package dev.redshank.commands.string;

import dev.redshank.commands.key.ExpiryUnit;
import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The options that SET, MSETEX and GETEX share. One long holds the flags below and, above them, the indexes of the
 * comparison value and of the time, so that SET allocates nothing.
 */
final class SetOptions {
    static final int NX = 1;
    static final int XX = 2;
    static final int COMPARES = 4;
    static final int GET = 8;
    static final int KEEPTTL = 16;
    static final int PERSIST = 32;

    static final String TIMES =
            "EX seconds:int|PX milliseconds:int|EXAT unix-time-seconds:time|PXAT unix-time-milliseconds:time";

    private static final int FLAG_BITS = 6;

    private SetOptions() {}

    static long parse(Call call, int from, int allowed) {
        int flags = 0;
        long comparisonIndex = 0;
        int timeIndex = 0;
        for (int i = from; i < call.count(); i++) {
            ExpiryUnit unit = ExpiryUnit.named(call.arg(i));
            int flag = unit == null ? flagNamed(call.arg(i)) & allowed : 0;
            if (unit != null && (timeIndex == 0 || mayReplace(call, timeIndex, unit))) {
                timeIndex = call.valueAt(++i);
            } else if (flag == COMPARES
                    && (comparisonIndex == 0 || repeatsComparison(call, (int) comparisonIndex, i))) {
                comparisonIndex = call.valueAt(++i);
            } else if (flag == 0 || flag == COMPARES) {
                throw ErrorReply.syntax();
            }
            flags |= flag;
        }
        if (Integer.bitCount(flags & (NX | XX | COMPARES)) > 1 || (timeIndex != 0 && has(flags, KEEPTTL | PERSIST))) {
            throw ErrorReply.syntax();
        }
        return (long) timeIndex << Integer.SIZE | comparisonIndex << FLAG_BITS | flags;
    }

    /** Whether any of these flags was given. */
    static boolean has(long options, int flags) {
        return (options & flags) != 0;
    }

    /** Whether the string meets the comparison, which the options must have. */
    static boolean comparisonHolds(Call call, long options, @Nullable Value string) {
        int index = (int) options >>> FLAG_BITS;
        return Objects.requireNonNull(Comparison.named(call.arg(index - 1))).holds(string, call.arg(index));
    }

    static long expiry(Call call, long options) {
        int index = (int) (options >>> Integer.SIZE);
        return index == 0
                ? Database.NO_EXPIRY
                : Objects.requireNonNull(ExpiryUnit.named(call.arg(index - 1))).positiveTime(call, index);
    }

    /**
     * Whether a second time may replace the first. A client may repeat a time in one unit, and Valkey then logs an
     * MSETEX with only the last one turned into PXAT.
     */
    private static boolean mayReplace(Call call, int timeIndex, ExpiryUnit unit) {
        return unit == ExpiryUnit.named(call.arg(timeIndex - 1))
                || call.client().mustBeObeyed();
    }

    /** Redis lets a client repeat a comparison, and logs it so. Valkey refuses that. */
    private static boolean repeatsComparison(Call call, int earlierIndex, int index) {
        return call.client().mustBeObeyed()
                && Comparison.named(call.arg(earlierIndex - 1)) == Comparison.named(call.arg(index));
    }

    private static int flagNamed(Slice word) {
        return switch (word.length()) {
            case 2 -> word.is("nx") ? NX : word.is("xx") ? XX : 0;
            case 3 -> word.is("get") ? GET : 0;
            case 4, 5 -> Comparison.named(word) == null ? 0 : COMPARES;
            default -> word.is("keepttl") ? KEEPTTL : word.is("persist") ? PERSIST : 0;
        };
    }
}
