package dev.redshank.commands.hash;

import dev.redshank.commands.string.CounterCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.LongDouble;
import dev.redshank.type.hash.HashValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Setting and deleting fields. */
final class HashWrites {
    private HashWrites() {}

    static void register(CommandGroup group) {
        growing(group.add("hset", -4, call -> call.reply().integer(setAll(call))), KeyUse.UPDATE)
                .doc("2.0.0", "Sets fields, and counts the new ones.", "key (field value) ...");
        growing(group.add("hmset", -4, HashWrites::hmset), KeyUse.UPDATE)
                .doc("2.0.0", "Sets fields.", "key (field value) ...");
        growing(group.add("hsetnx", 4, HashWrites::hsetnx), KeyUse.INSERT)
                .doc("2.0.0", "Sets a field that does not exist yet.", "key field value");
        growing(group.add("hincrby", 4, HashWrites::hincrby), KeyUse.READ_AND_UPDATE)
                .doc("2.0.0", "Adds to the integer in a field.", "key field increment:int");
        growing(group.add("hincrbyfloat", 4, HashWrites::hincrbyfloat), KeyUse.READ_AND_UPDATE)
                .doc("2.6.0", "Adds to the floating-point number in a field.", "key field increment:double");
        group.add("hdel", -3, HashWrites::hdel)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.REMOVE)
                .doc("2.0.0", "Deletes fields.", "key field ...");
        group.add("hgetdel", -5, HashWrites::hgetdel)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.TAKE)
                .doc("8.0.0", "Reads fields and deletes them.", "key FIELDS numfields:int field ...");
    }

    static Command growing(Command command, KeyUse use) {
        return command.flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST).key(1, use);
    }

    private static void hmset(Call call) {
        setAll(call);
        call.reply().ok();
    }

    private static int setAll(Call call) {
        if (call.count() % 2 != 0) {
            throw call.wrongArity();
        }
        FieldList fields = FieldList.toEnd(call, 2, 2);
        HashValue hash = Hashes.orCreate(call, Hashes.write(call, fields));
        hash.expect(fields.size());
        int added = 0;
        for (int i = 0; i < fields.size(); i++) {
            added += hash.set(fields.field(i), fields.value(i)) ? 1 : 0;
        }
        Hashes.changed(call, hash, "hset", fields.fields());
        return added;
    }

    private static void hsetnx(Call call) {
        HashValue hash = writeOneField(call);
        boolean absent = Hashes.get(hash, call.arg(2)) == null;
        if (absent) {
            update(call, hash, call.arg(3), "hset");
        }
        call.reply().oneOrZero(absent);
    }

    private static void hincrby(Call call) {
        long increment = call.longArg(3);
        HashValue hash = writeOneField(call);
        Slice old = Hashes.get(hash, call.arg(2));
        if (old != null && !Decimal.isLong(old)) {
            throw ErrorReply.err("hash value is not an integer");
        }
        long sum = CounterCommands.checkedSum(old == null ? 0 : Decimal.toLong(old), increment);
        update(call, hash, call.scratch().decimal(sum), "hincrby");
        call.reply().integer(sum);
    }

    private static void hincrbyfloat(Call call) {
        LongDouble increment = LongDouble.parse(call.arg(3)).orElseThrow(ErrorReply::notAFloat);
        if (!increment.isFinite()) {
            throw ErrorReply.err("value is NaN or Infinity");
        }
        Slice field = call.arg(2);
        HashValue found = writeOneField(call);
        Slice old = Hashes.get(found, field);
        LongDouble start = old == null
                ? LongDouble.ZERO
                : LongDouble.parse(old).orElseThrow(() -> ErrorReply.err("hash value is not a float"));
        Slice sum = call.scratch().copy(CounterCommands.checkedSum(start, increment));
        HashValue hash = update(call, found, sum, "hincrbyfloat");
        call.effect("HSET").add(call.arg(1)).add(field).add(sum).log();
        ExpiryChange.logKeptExpiry(call, hash, field);
        call.reply().bulk(sum);
    }

    private static @Nullable HashValue writeOneField(Call call) {
        return Hashes.write(call, new FieldList(call, 2, 1, 1));
    }

    private static HashValue update(Call call, @Nullable HashValue found, Slice value, String event) {
        HashValue hash = Hashes.orCreate(call, found);
        hash.update(call.arg(2), value);
        Hashes.changed(call, hash, event, List.of(call.arg(2)));
        return hash;
    }

    private static void hdel(Call call) {
        FieldList fields = FieldList.toEnd(call, 2, 1);
        HashValue hash = Hashes.write(call, fields);
        List<Slice> removed = new ArrayList<>();
        for (int i = 0; hash != null && i < fields.size(); i++) {
            if (hash.remove(fields.field(i))) {
                removed.add(fields.field(i));
            }
        }
        Hashes.changed(call, hash, "hdel", removed);
        call.reply().integer(removed.size());
    }

    private static void hgetdel(Call call) {
        FieldList fields = FieldList.counted(call, 2, 1);
        HashValue hash = Hashes.write(call, fields);
        call.reply().array(fields.size());
        List<Slice> removed = new ArrayList<>();
        for (int i = 0; i < fields.size(); i++) {
            call.reply().bulkOrNil(Hashes.get(hash, fields.field(i)));
            if (hash != null && hash.remove(fields.field(i))) {
                removed.add(fields.field(i));
            }
        }
        ExpiryChange.logDeletion(call, removed);
        Hashes.changed(call, hash, "hdel", removed);
    }
}
