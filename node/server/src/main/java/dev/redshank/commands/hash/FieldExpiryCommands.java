package dev.redshank.commands.hash;

import dev.redshank.commands.key.ExpiryCondition;
import dev.redshank.commands.key.ExpiryUnit;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.type.hash.HashValue;

/** Setting, reading and dropping the expiry times of fields. Each answers with one number per field. */
final class FieldExpiryCommands {
    private static final int NO_FIELD = -2;
    private static final int NO_EXPIRY = -1;
    private static final int REFUSED = 0;
    private static final int CHANGED = 1;
    private static final int DELETED = 2;
    private static final String FIELDS = " FIELDS numfields:int field ...";

    private FieldExpiryCommands() {}

    static void register(CommandGroup group) {
        addSetter(group, "hexpire", ExpiryUnit.EX, "after some seconds", "seconds");
        addSetter(group, "hpexpire", ExpiryUnit.PX, "after some milliseconds", "milliseconds");
        addSetter(group, "hexpireat", ExpiryUnit.EXAT, "at a Unix time in seconds", "unix-time-seconds");
        addSetter(group, "hpexpireat", ExpiryUnit.PXAT, "at a Unix time in milliseconds", "unix-time-milliseconds");
        addGetter(group, "httl", ExpiryUnit.EX, "the seconds that fields have left");
        addGetter(group, "hpttl", ExpiryUnit.PX, "the milliseconds that fields have left");
        addGetter(group, "hexpiretime", ExpiryUnit.EXAT, "the Unix time in seconds at which fields expire");
        addGetter(group, "hpexpiretime", ExpiryUnit.PXAT, "the Unix time in milliseconds at which fields expire");
        group.add("hpersist", -5, FieldExpiryCommands::hpersist)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc("7.4.0", "Drops the expiry of fields.", "key" + FIELDS);
    }

    private static void addSetter(CommandGroup group, String name, ExpiryUnit unit, String when, String argument) {
        group.add(name, -6, call -> expire(call, unit))
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc("7.4.0", "Makes fields expire " + when + ".", "key " + argument + ":int [NX|XX|GT|LT]" + FIELDS);
    }

    private static void addGetter(CommandGroup group, String name, ExpiryUnit unit, String what) {
        group.add(name, -5, call -> report(call, unit))
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.READ)
                .doc("7.4.0", "Gives " + what + ".", "key" + FIELDS);
    }

    private static void expire(Call call, ExpiryUnit unit) {
        int keywordIndex = FieldList.keywordIndex(call, 3);
        ExpiryCondition condition = ExpiryCondition.parse(call, 3, keywordIndex);
        FieldList fields = keywordIndex == 3
                ? FieldList.amidOptions(call, keywordIndex, 1)
                : FieldList.counted(call, keywordIndex, 1);
        if (fields.end() < call.count()) {
            condition = ExpiryCondition.parse(call, fields.end(), call.count());
        }
        ExpiryChange change = ExpiryChange.to(call, unit, 2);
        HashValue hash = Hashes.write(call, fields);
        call.reply().array(fields.size());
        for (int i = 0; i < fields.size(); i++) {
            if (hash == null || !hash.seek(fields.field(i))) {
                call.reply().integer(NO_FIELD);
            } else if (condition.allows(hash.expiresAt(), change.time()) && change.apply(hash, fields.field(i))) {
                call.reply().integer(change.deletes() ? DELETED : CHANGED);
            } else {
                call.reply().integer(REFUSED);
            }
        }
        change.finish(hash);
    }

    private static void hpersist(Call call) {
        FieldList fields = FieldList.counted(call, 2, 1);
        ExpiryChange change = ExpiryChange.persist(call);
        HashValue hash = Hashes.write(call, fields);
        call.reply().array(fields.size());
        for (int i = 0; i < fields.size(); i++) {
            Slice field = fields.field(i);
            call.reply()
                    .integer(
                            hash == null || !hash.seek(field)
                                    ? NO_FIELD
                                    : change.apply(hash, field) ? CHANGED : NO_EXPIRY);
        }
        change.finish(hash);
    }

    private static void report(Call call, ExpiryUnit unit) {
        FieldList fields = FieldList.counted(call, 2, 1, ErrorReply::syntax);
        HashValue hash = Hashes.read(call);
        call.reply().array(fields.size());
        for (int i = 0; i < fields.size(); i++) {
            if (hash == null || !hash.seek(fields.field(i))) {
                call.reply().integer(NO_FIELD);
            } else if (hash.expiresAt() == Database.NO_EXPIRY) {
                call.reply().integer(NO_EXPIRY);
            } else {
                call.reply().integer(unit.express(hash.expiresAt(), call.nowMs()));
            }
        }
    }
}
