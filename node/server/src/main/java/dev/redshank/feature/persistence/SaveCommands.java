package dev.redshank.feature.persistence;

import dev.redshank.engine.Call;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Suspension;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ErrorReply;

/** Saving the RDB file, and rewriting the AOF. */
public final class SaveCommands {
    private SaveCommands() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("server");
        group.add("save", 1, SaveCommands::save)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING, Flag.NO_MULTI)
                .doc(
                        "1.0.0",
                        "Saves the data, and answers when it is on disk. Other clients are served meanwhile.",
                        "");
        group.add("bgsave", -1, SaveCommands::bgsave)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING)
                .doc("1.0.0", "Starts to save the data.", "[SCHEDULE]");
        group.add("bgrewriteaof", 1, SaveCommands::bgrewriteaof)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING)
                .doc("1.0.0", "Starts to replace the AOF with a snapshot.", "");
        group.add(
                        "lastsave",
                        1,
                        call -> call.reply()
                                .integer(call.node().persistence().rdb().lastSaveSeconds()))
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .acl(Category.ADMIN, Category.DANGEROUS)
                .tips("nondeterministic_output")
                .doc("1.0.0", "Gives the Unix time of the last good save.", "");
    }

    private static void save(Call call) {
        Suspension client = call.suspend();
        call.node().persistence().rdb().save(failure -> client.conclude(failure, "the data could not be saved: "));
    }

    private static void bgrewriteaof(Call call) {
        Persistence persistence = call.node().persistence();
        if (persistence.aof().isRewriting()) {
            throw ErrorReply.err("Background append only file rewriting already in progress");
        }
        boolean later =
                call.client().has(ClientFlag.IN_EXEC) || persistence.snapshots().isRunning();
        persistence.aof().startRewrite();
        call.reply().simple("Background append only file rewriting " + (later ? "scheduled" : "started"));
    }

    private static void bgsave(Call call) {
        if (call.count() > 2 || (call.count() == 2 && !call.is(1, "schedule"))) {
            throw ErrorReply.syntax();
        }
        RdbSaver rdb = call.node().persistence().rdb();
        if (rdb.isSaving()) {
            throw ErrorReply.err("Background save already in progress");
        }
        rdb.saveInBackground();
        call.reply()
                .simple(
                        call.client().has(ClientFlag.IN_EXEC)
                                ? "Background saving scheduled"
                                : "Background saving started");
    }
}
