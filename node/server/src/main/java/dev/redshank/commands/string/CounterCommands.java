package dev.redshank.commands.string;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.LongDouble;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;

/** The commands that treat strings as numbers. */
public final class CounterCommands {
    private CounterCommands() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("string", Category.STRING);
        counter(group.add("incr", 2, call -> add(call, 1))).doc("1.0.0", "Adds 1 to an integer.", "key");
        counter(group.add("decr", 2, call -> add(call, -1))).doc("1.0.0", "Takes 1 from an integer.", "key");
        counter(group.add("incrby", 3, call -> add(call, call.longArg(2))))
                .doc("1.0.0", "Adds to an integer.", "key increment:int");
        counter(group.add("decrby", 3, CounterCommands::decrby))
                .doc("1.0.0", "Takes from an integer.", "key decrement:int");
        counter(group.add("incrbyfloat", 3, CounterCommands::incrbyfloat))
                .doc("2.6.0", "Adds to a floating-point number.", "key increment:double");
        counter(group.add("increx", -2, call -> new BoundedIncrement(call).run()))
                .doc("8.8.0", "Adds to a number within bounds, and sets its expiry.", BoundedIncrement.SYNTAX);
    }

    public static long checkedSum(long left, long right) {
        try {
            return Math.addExact(left, right);
        } catch (ArithmeticException e) {
            throw ErrorReply.err("increment or decrement would overflow");
        }
    }

    public static String checkedSum(LongDouble left, LongDouble right) {
        LongDouble sum = left.plus(right);
        if (!sum.isFinite()) {
            throw ErrorReply.err("increment would produce NaN or Infinity");
        }
        return sum.format();
    }

    private static Command counter(Command command) {
        return command.flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST).key(1, KeyUse.READ_AND_UPDATE);
    }

    private static void decrby(Call call) {
        if (call.longArg(2) == Long.MIN_VALUE) {
            throw ErrorReply.err("decrement would overflow");
        }
        add(call, -call.longArg(2));
    }

    private static void add(Call call, long increment) {
        Value value = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        if (value != null && !Decimal.isLong(value.payload())) {
            throw ErrorReply.notAnInteger();
        }
        long sum = checkedSum(value == null ? 0 : Decimal.toLong(value.payload()), increment);
        int length = Decimal.length(sum);
        Decimal.write(
                sum,
                value == null
                        ? call.db()
                                .create(call.arg(1), StringType.DEFINITION, length)
                                .payload()
                        : value.resize(length));
        call.db().changed(call.arg(1), EventClass.STRING, "incrby");
        call.reply().integer(sum);
    }

    private static void incrbyfloat(Call call) {
        Slice key = call.arg(1);
        Value value = call.db().lookupForWrite(key, StringType.DEFINITION);
        LongDouble old = value == null
                ? LongDouble.ZERO
                : LongDouble.parse(value.payload()).orElseThrow(ErrorReply::notAFloat);
        Slice sum = call.scratch()
                .copy(checkedSum(old, LongDouble.parse(call.arg(2)).orElseThrow(ErrorReply::notAFloat)));
        call.db().setString(key, value, sum, value == null ? Database.NO_EXPIRY : value.expiresAt());
        call.db().changed(key, EventClass.STRING, "incrbyfloat");
        call.effect("SET").add(key).add(sum).add("KEEPTTL").log();
        call.reply().bulk(sum);
    }
}
