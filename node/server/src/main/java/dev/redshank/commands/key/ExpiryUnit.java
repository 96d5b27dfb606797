package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The four ways to give an expiry time, named as in SET. */
public enum ExpiryUnit {
    EX(1000, true),
    PX(1, true),
    EXAT(1000, false),
    PXAT(1, false);

    private static final List<ExpiryUnit> ALL = List.of(values());

    private final int milliseconds;
    private final boolean relative;

    ExpiryUnit(int milliseconds, boolean relative) {
        this.milliseconds = milliseconds;
        this.relative = relative;
    }

    public static @Nullable ExpiryUnit named(Slice word) {
        for (int i = 0; i < ALL.size(); i++) {
            if (word.is(ALL.get(i).name())) {
                return ALL.get(i);
            }
        }
        return null;
    }

    public static ErrorReply invalid(Call call) {
        return ErrorReply.err("invalid expire time in '" + call.command().name() + "' command");
    }

    /** The argument as Unix milliseconds, which may lie before 1970. */
    public long time(Call call, int index) {
        try {
            return Math.addExact(Math.multiplyExact(call.longArg(index), milliseconds), relative ? call.nowMs() : 0);
        } catch (ArithmeticException e) {
            throw invalid(call);
        }
    }

    public long positiveTime(Call call, int index) {
        if (call.longArg(index) <= 0) {
            throw invalid(call);
        }
        return time(call, index);
    }

    /** A time in Unix milliseconds in this unit, as TTL and its relatives give it. */
    public long express(long unixMs, long nowMs) {
        long value = relative ? Math.max(0, unixMs - nowMs) : unixMs;
        return value / milliseconds + (value % milliseconds >= 500 ? 1 : 0);
    }
}
