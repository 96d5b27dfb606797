package dev.redshank.commands.string;

import static dev.redshank.commands.string.SetOptions.KEEPTTL;
import static dev.redshank.commands.string.SetOptions.NX;
import static dev.redshank.commands.string.SetOptions.XX;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;

/** MSET, MSETNX and MSETEX, which set all of their keys or none. */
final class MultiSetCommands {
    private MultiSetCommands() {}

    static void register(CommandGroup group) {
        String[] splittable = {"request_policy:multi_shard", "response_policy:all_succeeded"};
        group.add("mset", -3, MultiSetCommands::mset)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .keys(1, -1, 2, KeyUse.OVERWRITE)
                .tips(splittable)
                .doc("1.0.1", "Sets several strings at once.", "(key value) ...");
        group.add("msetnx", -3, call -> call.reply().oneOrZero(storePairs(call, NX)))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .keys(1, -1, 2, KeyUse.of("OW insert"))
                .doc("1.0.1", "Sets several strings if none of the keys exists.", "(key value) ...");
        group.add("msetex", -4, MultiSetCommands::msetex)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .keys(new KeySpec(KeyUse.OVERWRITE, new KeySpec.AtIndex(1), new KeySpec.Counted(2)))
                .tips(splittable)
                .doc(
                        "9.1.0",
                        "Sets several strings and their expiry.",
                        "numkeys:int (key value) ... [NX|XX] [" + SetOptions.TIMES + "|KEEPTTL]");
    }

    private static void mset(Call call) {
        storePairs(call, 0);
        call.reply().ok();
    }

    private static boolean storePairs(Call call, long options) {
        if (call.count() % 2 == 0) {
            throw call.wrongArity();
        }
        return store(call, 1, call.count(), options, Database.NO_EXPIRY);
    }

    /** Logs a SET for each key, because Redis 7 lacks MSETEX. */
    private static void msetex(Call call) {
        long end = 2 + 2 * call.longArg(1, 1, Integer.MAX_VALUE, "invalid numkeys value or out of range");
        if (end > call.count()) {
            throw ErrorReply.syntax();
        }
        long options = SetOptions.parse(call, (int) end, NX | XX | KEEPTTL);
        long expiresAt = SetOptions.expiry(call, options);
        boolean stored = store(call, 2, (int) end, options, expiresAt);
        for (int i = 2; stored && i < end; i += 2) {
            SetCommand.log(call, call.arg(i), call.arg(i + 1), options, expiresAt);
        }
        call.reply().oneOrZero(stored);
    }

    private static boolean store(Call call, int first, int end, long options, long expiresAt) {
        Database db = call.db();
        for (int i = first; SetOptions.has(options, NX | XX) && i < end; i += 2) {
            long scope = call.keyspace().openScope();
            boolean exists = db.lookupForWrite(call.arg(i)) != null;
            call.keyspace().closeScope(scope);
            if (SetOptions.has(options, exists ? NX : XX)) {
                return false;
            }
        }
        for (int i = first; i < end; i += 2) {
            call.prefetchKeys(i, first, 2);
            long scope = call.keyspace().openScope();
            SetCommand.replace(db, call.arg(i), db.lookupForWrite(call.arg(i)), call.arg(i + 1), options, expiresAt);
            call.keyspace().closeScope(scope);
        }
        return true;
    }
}
