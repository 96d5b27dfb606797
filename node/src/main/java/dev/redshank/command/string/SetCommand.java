package dev.redshank.command.string;

import dev.redshank.command.Call;
import dev.redshank.command.key.ExpiryCommands;
import dev.redshank.command.key.ExpiryUnit;
import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;
import dev.redshank.command.table.Flag;
import dev.redshank.command.table.KeyList;
import dev.redshank.command.table.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.store.ValueType;
import java.util.Objects;

/** SET, its older forms, and GETEX, which shares its options. */
public final class SetCommand {
    private static final int NX = 1;
    private static final int XX = 2;
    private static final int GET = 4;
    private static final int KEEPTTL = 8;
    private static final int PERSIST = 16;

    private SetCommand() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("string", Category.STRING);
        String times =
                "EX seconds:int|PX milliseconds:int|EXAT unix-time-seconds:time|PXAT unix-time-milliseconds:time";
        group.add("set", -3, SetCommand::set)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.of("RW access update variable_flags"))
                .findKeysWith(SetCommand::findKey)
                .doc("1.0.0", "Makes a key a string.", "key value [NX|XX] [GET] [" + times + "|KEEPTTL]");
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
                .doc("6.2.0", "Reads a string and changes its expiry.", "key [" + times + "|PERSIST]");
        group.add("mset", -3, call -> mset(call, false))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .keys(1, -1, 2, KeyUse.OVERWRITE)
                .tips("request_policy:multi_shard", "response_policy:all_succeeded")
                .doc("1.0.1", "Sets several strings at once.", "(key value) ...");
        group.add("msetnx", -3, call -> mset(call, true))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .keys(1, -1, 2, KeyUse.of("OW insert"))
                .doc("1.0.1", "Sets several strings if none of the keys exists.", "(key value) ...");
    }

    private static void findKey(Request request, KeyList keys) {
        boolean reads = false;
        for (int i = 3; i < request.count(); i++) {
            reads |= request.get(i).is("get");
        }
        keys.add(request.get(1), reads ? KeyUse.READ_AND_UPDATE : KeyUse.OVERWRITE);
    }

    private static void set(Call call) {
        long parsed = parseOptions(call, 3, NX | XX | GET | KEEPTTL);
        int options = (int) parsed;
        boolean stored = store(call, call.arg(2), options, expiryOf(call, parsed));
        if ((options & GET) == 0 && stored) {
            call.reply().ok();
        } else if ((options & GET) == 0) {
            call.reply().nil();
        }
    }

    private static void setex(Call call, ExpiryUnit unit) {
        store(call, call.arg(3), 0, unit.positiveTime(call, 2));
        call.reply().ok();
    }

    /** Returns the options, and above them the index of the time, so that SET allocates nothing. */
    private static long parseOptions(Call call, int from, int allowed) {
        int options = 0;
        int timeIndex = 0;
        for (int i = from; i < call.count(); i++) {
            ExpiryUnit unit = ExpiryUnit.named(call.arg(i));
            int option = unit == null ? optionNamed(call.arg(i)) & allowed : 0;
            if (unit != null && (timeIndex == 0 || unit == ExpiryUnit.named(call.arg(timeIndex - 1)))) {
                timeIndex = call.valueAt(++i);
            } else if (option == 0) {
                throw ErrorReply.syntax();
            }
            options |= option;
        }
        if ((options & (NX | XX)) == (NX | XX) || (timeIndex != 0 && (options & (KEEPTTL | PERSIST)) != 0)) {
            throw ErrorReply.syntax();
        }
        return (long) timeIndex << Integer.SIZE | options;
    }

    private static int optionNamed(Slice word) {
        if (word.length() == 2) {
            return word.is("nx") ? NX : word.is("xx") ? XX : 0;
        }
        return word.is("get") ? GET : word.is("keepttl") ? KEEPTTL : word.is("persist") ? PERSIST : 0;
    }

    private static long expiryOf(Call call, long parsed) {
        int index = (int) (parsed >>> Integer.SIZE);
        return index == 0
                ? Database.NO_EXPIRY
                : Objects.requireNonNull(ExpiryUnit.named(call.arg(index - 1))).positiveTime(call, index);
    }

    /** Replies only for the option GET. */
    private static boolean store(Call call, Slice bytes, int options, long expiresAt) {
        Database db = call.db();
        Slice key = call.arg(1);
        if ((options & GET) != 0) {
            StringCommands.reply(call, db.read(key, ValueType.STRING));
        }
        Value found = db.write(key);
        if ((options & (found == null ? XX : NX)) != 0) {
            return false;
        }
        db.setString(key, found, bytes, found != null && (options & KEEPTTL) != 0 ? found.expiresAt() : expiresAt);
        db.changed(key, EventClass.STRING, "set");
        if (expiresAt != Database.NO_EXPIRY) {
            db.announce(key, EventClass.GENERIC, "expire");
            call.effect("SET").add(key).add(bytes).add("PXAT").add(expiresAt).log();
        } else if ((options & (GET | KEEPTTL)) == GET) {
            call.effect("SET").add(key).add(bytes).log();
        }
        return true;
    }

    private static void getex(Call call) {
        long parsed = parseOptions(call, 2, PERSIST);
        Value value = call.db().read(call.arg(1), ValueType.STRING);
        long expiresAt = value == null ? Database.NO_EXPIRY : expiryOf(call, parsed);
        StringCommands.reply(call, value);
        if (value != null && expiresAt != Database.NO_EXPIRY) {
            ExpiryCommands.applyExpiry(call, value.beforeWrite(), expiresAt);
        } else if (value != null && (parsed & PERSIST) != 0) {
            ExpiryCommands.removeExpiry(call, value.beforeWrite());
        }
    }

    private static void mset(Call call, boolean onlyIfAllAbsent) {
        if (call.count() % 2 == 0) {
            throw call.wrongArity();
        }
        Database db = call.db();
        for (int i = 1; onlyIfAllAbsent && i < call.count(); i += 2) {
            if (db.write(call.arg(i)) != null) {
                call.reply().integer(0);
                return;
            }
        }
        for (int i = 1; i < call.count(); i += 2) {
            call.prefetchKeys(i, 1, 2);
            long scope = call.keyspace().openScope();
            db.setString(call.arg(i), db.write(call.arg(i)), call.arg(i + 1), Database.NO_EXPIRY);
            db.changed(call.arg(i), EventClass.STRING, "set");
            call.keyspace().closeScope(scope);
        }
        if (onlyIfAllAbsent) {
            call.reply().integer(1);
        } else {
            call.reply().ok();
        }
    }
}
