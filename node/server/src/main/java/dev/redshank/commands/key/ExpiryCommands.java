package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;

/** Setting, reading and removing a key's expiry. */
public final class ExpiryCommands {
    private ExpiryCommands() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("generic", Category.KEYSPACE);
        setter(group, "expire", ExpiryUnit.EX, "1.0.0", "seconds:int");
        setter(group, "pexpire", ExpiryUnit.PX, "2.6.0", "milliseconds:int");
        setter(group, "expireat", ExpiryUnit.EXAT, "1.2.0", "unix-time-seconds:time");
        setter(group, "pexpireat", ExpiryUnit.PXAT, "2.6.0", "unix-time-milliseconds:time");
        getter(group, "ttl", ExpiryUnit.EX)
                .tips("nondeterministic_output")
                .doc("1.0.0", "Gives the seconds that a key has left.", "key");
        getter(group, "pttl", ExpiryUnit.PX)
                .tips("nondeterministic_output")
                .doc("2.6.0", "Gives the milliseconds that a key has left.", "key");
        getter(group, "expiretime", ExpiryUnit.EXAT).doc("7.0.0", "Gives a key's expiry in Unix seconds.", "key");
        getter(group, "pexpiretime", ExpiryUnit.PXAT).doc("7.0.0", "Gives a key's expiry in Unix milliseconds.", "key");
        group.add("persist", 2, ExpiryCommands::persist)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc("2.2.0", "Removes a key's expiry.", "key");
    }

    /** Sets the expiry of the command's first key, or deletes it if the time has passed, and logs that. */
    public static void applyExpiry(Call call, Value value, long expiresAt) {
        Slice key = call.arg(1);
        if (call.hasPassed(expiresAt)) {
            boolean lazily = call.storeSettings().lazyExpire.get();
            call.keyspace().statistics().expiredKeys++;
            call.db().delete(value, lazily);
            call.db().changed(key, EventClass.GENERIC, "del");
            call.effect(lazily ? "UNLINK" : "DEL").add(key).log();
        } else {
            value.setExpiry(Math.max(0, expiresAt));
            call.db().changed(key, EventClass.GENERIC, "expire");
            call.effect("PEXPIREAT").add(key).add(expiresAt).log();
        }
    }

    /** Removes the expiry of the command's first key, and returns whether it had one. */
    public static boolean removeExpiry(Call call, Value value) {
        if (!value.expires()) {
            return false;
        }
        value.setExpiry(Database.NO_EXPIRY);
        call.db().changed(call.arg(1), EventClass.GENERIC, "persist");
        call.effect("PERSIST").add(call.arg(1)).log();
        return true;
    }

    private static void setter(CommandGroup group, String name, ExpiryUnit unit, String since, String time) {
        group.add(name, -3, call -> expire(call, unit))
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc(since, "Sets when a key expires.", "key " + time + " [NX|XX|GT|LT]");
    }

    private static Command getter(CommandGroup group, String name, ExpiryUnit unit) {
        return group.add(name, 2, call -> ttl(call, unit))
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.READ);
    }

    private static void expire(Call call, ExpiryUnit unit) {
        ExpiryCondition condition = ExpiryCondition.parse(call, 3, call.count());
        long expiresAt = unit.time(call, 2);
        Value value = call.db().lookupForWrite(call.arg(1));
        boolean applies = value != null && condition.allows(value.expiresAt(), expiresAt);
        if (value != null && applies) {
            applyExpiry(call, value, expiresAt);
        }
        call.reply().oneOrZero(applies);
    }

    private static void ttl(Call call, ExpiryUnit unit) {
        Value value = call.db().lookupNoTouch(call.arg(1));
        call.reply().integer(value == null ? -2 : value.expires() ? unit.express(value.expiresAt(), call.nowMs()) : -1);
    }

    private static void persist(Call call) {
        Value value = call.db().lookupForWrite(call.arg(1));
        call.reply().oneOrZero(value != null && removeExpiry(call, value));
    }
}
