package dev.redshank.commands.string;

import dev.redshank.commands.key.ExpiryCommands;
import dev.redshank.commands.key.ExpiryUnit;
import dev.redshank.engine.Call;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.LongDouble;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.math.BigInteger;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One INCREX: it adds to a number within bounds, and sets its expiry. The reply is the number and how much was added. */
final class BoundedIncrement {
    static final String SYNTAX =
            "key [BYFLOAT float:double|BYINT integer:int] [SATURATE] [LBOUND lower-bound] [UBOUND upper-bound] ["
                    + SetOptions.TIMES + "|PERSIST] [ENX]";

    private final Call call;
    // These are the indexes of the options' values, or 0.
    private int increment;
    private int lower;
    private int upper;
    private int time;
    private BigInteger integerAmount = BigInteger.ONE;
    private @Nullable LongDouble floatAmount;
    private boolean saturates;
    private boolean persists;
    private boolean keepsEarlierExpiry;

    BoundedIncrement(Call call) {
        this.call = call;
        for (int i = 2; i < call.count(); i++) {
            if (call.is(i, "byint") && increment == 0) {
                increment = call.valueAt(++i);
                integerAmount = integerAt(increment, 1, "Increment");
            } else if (call.is(i, "byfloat") && increment == 0) {
                increment = call.valueAt(++i);
                floatAmount = floatAt(increment, "Increment");
                if (!floatAmount.isFinite()) {
                    throw ErrorReply.err("BYFLOAT increment cannot be Infinity");
                }
            } else if (call.is(i, "lbound") && lower == 0) {
                lower = call.valueAt(++i);
            } else if (call.is(i, "ubound") && upper == 0) {
                upper = call.valueAt(++i);
            } else if (ExpiryUnit.named(call.arg(i)) != null && time == 0 && !persists) {
                time = call.valueAt(++i);
            } else if (call.is(i, "saturate") && !saturates) {
                saturates = true;
            } else if (call.is(i, "persist") && !persists && time == 0 && !keepsEarlierExpiry) {
                persists = true;
            } else if (call.is(i, "enx") && !keepsEarlierExpiry && !persists) {
                keepsEarlierExpiry = true;
            } else {
                throw ErrorReply.syntax();
            }
        }
    }

    void run() {
        if (floatAmount != null) {
            addFloat(floatAmount);
        } else {
            addInteger(integerAmount);
        }
    }

    private void addInteger(BigInteger amount) {
        BigInteger least = integerAt(lower, Long.MIN_VALUE, "LBOUND");
        BigInteger most = integerAt(upper, Long.MAX_VALUE, "UBOUND");
        checkBounds(least.compareTo(most) <= 0);
        long expiresAt = expiry();
        Value value = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        if (value != null && !Decimal.isLong(value.payload())) {
            throw ErrorReply.notAnInteger();
        }
        BigInteger old = BigInteger.valueOf(value == null ? 0 : Decimal.toLong(value.payload()));
        BigInteger bounded = old.add(amount).max(least).min(most);
        boolean applies = saturates || bounded.equals(old.add(amount));
        BigInteger result = applies ? bounded : old;
        if (result.subtract(old).bitLength() >= Long.SIZE) {
            throw ErrorReply.err("applied increment would overflow");
        }
        call.reply().array(2);
        call.reply().integer(result.longValue());
        call.reply().integer(result.subtract(old).longValue());
        if (applies) {
            store(value, result.toString(), expiresAt, "incrby");
        }
    }

    private void addFloat(LongDouble amount) {
        LongDouble least = bound(lower, "LBOUND", true);
        LongDouble most = bound(upper, "UBOUND", false);
        boolean reachable = least.isFinite() && most.isFinite();
        checkBounds(
                reachable
                        ? !most.isBelow(least)
                        : isInfinite(lower) && isInfinite(upper) && least.isFinite() != most.isFinite());
        long expiresAt = expiry();
        Value value = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        LongDouble old = value == null
                ? LongDouble.ZERO
                : LongDouble.parse(value.payload()).orElseThrow(ErrorReply::notAFloat);
        if (!old.isFinite()) {
            throw ErrorReply.err("value cannot be Infinity");
        }
        LongDouble sum = old.plus(amount);
        boolean tooLow =
                !reachable ? !least.isFinite() : sum.isFinite() ? sum.isBelow(least) : amount.isBelow(LongDouble.ZERO);
        boolean fits = reachable && sum.isFinite() && !tooLow && !most.isBelow(sum);
        LongDouble result = fits ? sum : !saturates ? old : tooLow ? least : most;
        LongDouble applied = result.plus(old.negated());
        if (!applied.isFinite()) {
            throw ErrorReply.err("applied increment would be Infinity");
        }
        call.reply().array(2);
        call.reply().real(result.format());
        call.reply().real(applied.format());
        if (fits || saturates) {
            store(value, result.format(), expiresAt, "incrbyfloat");
        }
    }

    private void store(@Nullable Value found, String number, long newExpiry, String event) {
        Database db = call.db();
        Slice key = call.arg(1);
        long oldExpiry = found == null ? Database.NO_EXPIRY : found.expiresAt();
        boolean setsExpiry = time != 0 && !(keepsEarlierExpiry && oldExpiry != Database.NO_EXPIRY);
        if (setsExpiry && call.hasPassed(newExpiry)) {
            if (found != null) {
                ExpiryCommands.applyExpiry(call, found, newExpiry);
            }
            return;
        }
        long expiresAt = setsExpiry ? newExpiry : persists ? Database.NO_EXPIRY : oldExpiry;
        Slice bytes = call.scratch().copy(number);
        db.setString(key, found, bytes, expiresAt);
        db.changed(key, EventClass.STRING, event);
        if (setsExpiry || expiresAt != oldExpiry) {
            db.notifyKeyspaceEvent(key, EventClass.GENERIC, setsExpiry ? "expire" : "persist");
        }
        SetCommand.log(call, key, bytes, 0, expiresAt);
    }

    private long expiry() {
        if (keepsEarlierExpiry && time == 0) {
            throw ErrorReply.err("ENX flag requires an expiration");
        }
        return time == 0
                ? Database.NO_EXPIRY
                : Objects.requireNonNull(ExpiryUnit.named(call.arg(time - 1))).positiveTime(call, time);
    }

    private BigInteger integerAt(int index, long absent, String name) {
        return BigInteger.valueOf(
                index == 0 ? absent : call.longArg(index, name + " is not an integer or out of range"));
    }

    private LongDouble floatAt(int index, String name) {
        return LongDouble.parse(call.arg(index)).orElseThrow(() -> ErrorReply.err(name + " is not a valid float"));
    }

    /** An infinity on the bound's own side is no bound. One on the other side is returned as it is. */
    private LongDouble bound(int index, String name, boolean isLower) {
        if (index == 0 || (isInfinite(index) && (call.arg(index).get(0) == '-') == isLower)) {
            return isLower ? LongDouble.MAX.negated() : LongDouble.MAX;
        }
        return floatAt(index, name);
    }

    private boolean isInfinite(int index) {
        return index != 0
                && LongDouble.parse(call.arg(index))
                        .filter(bound -> !bound.isFinite())
                        .isPresent();
    }

    private static void checkBounds(boolean inOrder) {
        if (!inOrder) {
            throw ErrorReply.err("LBOUND can't be greater than UBOUND");
        }
    }
}
