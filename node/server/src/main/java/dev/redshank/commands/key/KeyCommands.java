package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import java.util.function.Predicate;

/** Commands on whole keys of any type. */
public final class KeyCommands {
    private KeyCommands() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("generic", Category.KEYSPACE);
        String[] summed = {"request_policy:multi_shard", "response_policy:agg_sum"};
        group.add(
                        "del",
                        -2,
                        call -> delete(call, call.storeSettings().lazyUserDelete.get()))
                .flags(Flag.WRITE)
                .keys(1, -1, 1, KeyUse.DELETE)
                .tips(summed)
                .doc("1.0.0", "Deletes keys.", "key ...");
        group.add("unlink", -2, call -> delete(call, true))
                .flags(Flag.WRITE, Flag.FAST)
                .keys(1, -1, 1, KeyUse.DELETE)
                .tips(summed)
                .doc("4.0.0", "Deletes keys, and frees large values in the background.", "key ...");
        group.add("exists", -2, call -> countKeys(call, key -> call.db().lookupNoTouch(key) != null))
                .flags(Flag.READONLY, Flag.FAST)
                .keys(1, -1, 1, KeyUse.INSPECT)
                .tips(summed)
                .doc("1.0.0", "Counts how many of the keys exist.", "key ...");
        group.add("touch", -2, KeyCommands::touch)
                .flags(Flag.READONLY, Flag.FAST)
                .keys(1, -1, 1, KeyUse.INSPECT)
                .tips(summed)
                .doc("3.2.1", "Marks keys as just used.", "key ...");
        group.add("type", 2, KeyCommands::type)
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.INSPECT)
                .doc("1.0.0", "Names the type of a key's value.", "key");
        group.add("rename", 3, call -> rename(call, true))
                .flags(Flag.WRITE)
                .key(1, KeyUse.TAKE)
                .key(2, KeyUse.OVERWRITE)
                .doc("1.0.0", "Renames a key, replacing any with the new name.", "key newkey");
        group.add("renamenx", 3, call -> rename(call, false))
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.TAKE)
                .key(2, KeyUse.of("OW insert"))
                .doc("1.0.0", "Renames a key unless the new name is taken.", "key newkey");
        group.add("copy", -3, KeyCommands::copy)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.READ)
                .key(2, KeyUse.OVERWRITE)
                .doc("6.2.0", "Copies a key.", "source:key destination:key [DB destination-db:int] [REPLACE]");
        group.add("move", 3, KeyCommands::move)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.READ_AND_UPDATE)
                .doc("1.0.0", "Moves a key to another database.", "key db:int");
    }

    private static void countKeys(Call call, Predicate<Slice> counts) {
        int count = 0;
        for (int i = 1; i < call.count(); i++) {
            call.prefetchKeys(i, 1, 1);
            long scope = call.keyspace().openScope();
            count += counts.test(call.arg(i)) ? 1 : 0;
            call.keyspace().closeScope(scope);
        }
        call.reply().integer(count);
    }

    private static void delete(Call call, boolean lazily) {
        countKeys(call, key -> {
            Value value = call.db().lookupForWrite(key);
            if (value != null) {
                call.db().delete(value, lazily);
                call.db().changed(key, EventClass.GENERIC, "del");
            }
            return value != null;
        });
    }

    /** TOUCH updates the access time even for a client that has set CLIENT NO-TOUCH. */
    private static void touch(Call call) {
        call.keyspace().setTouchesKeys(true);
        countKeys(call, key -> call.db().lookupForRead(key) != null);
        call.keyspace().setTouchesKeys(!call.client().has(ClientFlag.NO_TOUCH));
    }

    private static void type(Call call) {
        Value value = call.db().lookupNoTouch(call.arg(1));
        call.reply().simple(value == null ? "none" : value.type().name());
    }

    private static void rename(Call call, boolean replaces) {
        Database db = call.db();
        Value value = db.lookupForWrite(call.arg(1));
        if (value == null) {
            throw ErrorReply.noSuchKey();
        }
        boolean renames = !call.arg(1).sameBytes(call.arg(2)) && (replaces || db.lookupForWrite(call.arg(2)) == null);
        if (renames) {
            db.detach(value, call.arg(2));
            db.installAsNew(value, () -> {
                db.changed(call.arg(1), EventClass.GENERIC, "rename_from");
                db.changed(call.arg(2), EventClass.GENERIC, "rename_to");
            });
        }
        if (replaces) {
            call.reply().ok();
        } else {
            call.reply().oneOrZero(renames);
        }
    }

    private static void copy(Call call) {
        Database target = call.db();
        boolean replaces = false;
        for (int i = 3; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "replace" -> replaces = true;
                case "db" -> target = DatabaseCommands.numbered(call, call.valueAt(++i), "Copying to another database");
                default -> throw ErrorReply.syntax();
            }
        }
        requireDifferent(call, target, call.arg(2));
        Value source = call.db().lookupForRead(call.arg(1));
        boolean copies = source != null && (replaces || target.lookupForWrite(call.arg(2)) == null);
        if (source != null && copies) {
            Database destination = target;
            target.installAsNew(
                    call.keyspace().copy(source, call.arg(2)),
                    () -> destination.changed(call.arg(2), EventClass.GENERIC, "copy_to"));
        }
        call.reply().oneOrZero(copies);
    }

    private static void move(Call call) {
        DatabaseCommands.refuseWithOneDatabase(call, "MOVE");
        Slice key = call.arg(1);
        Database target = DatabaseCommands.numbered(call, 2, "MOVE");
        requireDifferent(call, target, key);
        Value value = call.db().lookupForWrite(key);
        boolean moves = value != null && target.lookupForWrite(key) == null;
        if (value != null && moves) {
            call.db().detach(value, key);
            target.install(value);
            call.db().changed(key, EventClass.GENERIC, "move_from");
            target.changed(key, EventClass.GENERIC, "move_to");
        }
        call.reply().oneOrZero(moves);
    }

    private static void requireDifferent(Call call, Database target, Slice targetKey) {
        if (target.equals(call.db()) && targetKey.sameBytes(call.arg(1))) {
            throw ErrorReply.err("source and destination objects are the same");
        }
    }
}
