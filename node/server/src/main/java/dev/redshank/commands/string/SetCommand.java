package dev.redshank.commands.string;

import static dev.redshank.commands.string.SetOptions.COMPARES;
import static dev.redshank.commands.string.SetOptions.GET;
import static dev.redshank.commands.string.SetOptions.KEEPTTL;
import static dev.redshank.commands.string.SetOptions.NX;
import static dev.redshank.commands.string.SetOptions.PERSIST;
import static dev.redshank.commands.string.SetOptions.TIMES;
import static dev.redshank.commands.string.SetOptions.XX;
import static dev.redshank.commands.string.SetOptions.has;

import dev.redshank.commands.key.ExpiryCommands;
import dev.redshank.commands.key.ExpiryUnit;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import org.jspecify.annotations.Nullable;

/** SET, its older forms, and GETEX, which shares its options. */
public final class SetCommand {
    private SetCommand() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("string", Category.STRING);
        group.add("set", -3, SetCommand::set)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.of("RW access update variable_flags"))
                .findKeysWith(SetCommand::findKey)
                .doc(
                        "1.0.0",
                        "Makes a key a string.",
                        "key value [NX|XX|" + Comparison.SYNTAX + "] [GET] [" + TIMES + "|KEEPTTL]");
        group.add("setnx", 3, call -> call.reply().oneOrZero(store(call, call.arg(2), NX, Database.NO_EXPIRY)))
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.of("OW insert"))
                .doc("1.0.0", "Sets a string unless the key exists.", "key value");
        group.add("setex", 4, call -> setex(call, ExpiryUnit.EX))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.OVERWRITE)
                .doc("2.0.0", "Sets a string that expires in seconds.", "key seconds:int value");
        group.add("psetex", 4, call -> setex(call, ExpiryUnit.PX))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.OVERWRITE)
                .doc("2.6.0", "Sets a string that expires in milliseconds.", "key milliseconds:int value");
        group.add("getset", 3, call -> store(call, call.arg(2), GET, Database.NO_EXPIRY))
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.READ_AND_UPDATE)
                .doc("1.0.0", "Sets a string and returns the old one.", "key value");
        group.add("getex", -2, SetCommand::getex)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.READ_AND_UPDATE)
                .doc("6.2.0", "Reads a string and changes its expiry.", "key [" + TIMES + "|PERSIST]");
        MultiSetCommands.register(group);
    }

    private static void findKey(Request request, KeyList keys) {
        boolean reads = false;
        boolean compares = false;
        for (int i = 3; i < request.count(); i++) {
            reads |= request.get(i).is("get");
            compares |= Comparison.named(request.get(i)) != null;
        }
        keys.add(request.get(1), reads ? KeyUse.READ_AND_UPDATE : compares ? KeyUse.UPDATE : KeyUse.OVERWRITE);
    }

    private static void set(Call call) {
        long options = SetOptions.parse(call, 3, NX | XX | COMPARES | GET | KEEPTTL);
        boolean stored = store(call, call.arg(2), options, SetOptions.expiry(call, options));
        if (!has(options, GET) && stored) {
            call.reply().ok();
        } else if (!has(options, GET)) {
            call.reply().nil();
        }
    }

    private static void setex(Call call, ExpiryUnit unit) {
        store(call, call.arg(3), 0, unit.positiveTime(call, 2));
        call.reply().ok();
    }

    /** Stores the string if the options allow. It writes a reply only for the option GET. */
    private static boolean store(Call call, Slice bytes, long options, long expiresAt) {
        Database db = call.db();
        Slice key = call.arg(1);
        if (has(options, GET)) {
            StringCommands.reply(call, db.lookupForRead(key, StringType.DEFINITION));
        }
        Value found = has(options, COMPARES) ? db.lookupForWrite(key, StringType.DEFINITION) : db.lookupForWrite(key);
        if (has(options, found == null ? XX : NX)
                || (has(options, COMPARES) && !SetOptions.comparisonHolds(call, options, found))) {
            return false;
        }
        if (expiresAt != Database.NO_EXPIRY && call.hasPassed(expiresAt)) {
            if (found != null) {
                ExpiryCommands.applyExpiry(call, found, expiresAt);
            }
            return true;
        }
        replace(db, key, found, bytes, options, expiresAt);
        if (expiresAt != Database.NO_EXPIRY || has(options, GET | COMPARES)) {
            log(call, key, bytes, options, expiresAt);
        }
        return true;
    }

    /** Puts a string in place of what a write found at the key, and reports that. */
    static void replace(Database db, Slice key, @Nullable Value found, Slice bytes, long options, long expiresAt) {
        if (found != null) {
            db.notifyOverwritten(key, !found.is(StringType.DEFINITION));
        }
        db.setString(key, found, bytes, found != null && has(options, KEEPTTL) ? found.expiresAt() : expiresAt);
        db.changed(key, EventClass.STRING, "set");
        if (expiresAt != Database.NO_EXPIRY) {
            db.notifyKeyspaceEvent(key, EventClass.GENERIC, "expire");
        }
    }

    /** Logs a SET that Redis 7.0 knows, with no condition and no relative time. */
    static void log(Call call, Slice key, Slice bytes, long options, long expiresAt) {
        Effect effect = call.effect("SET").add(key).add(bytes);
        if (expiresAt != Database.NO_EXPIRY) {
            effect.add("PXAT").add(expiresAt);
        } else if (has(options, KEEPTTL)) {
            effect.add("KEEPTTL");
        }
        effect.log();
    }

    private static void getex(Call call) {
        long options = SetOptions.parse(call, 2, PERSIST);
        long expiresAt = SetOptions.expiry(call, options);
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        StringCommands.reply(call, value);
        if (value != null && expiresAt != Database.NO_EXPIRY) {
            ExpiryCommands.applyExpiry(call, value.beforeWrite(), expiresAt);
        } else if (value != null && has(options, PERSIST)) {
            ExpiryCommands.removeExpiry(call, value.beforeWrite());
        }
    }
}
