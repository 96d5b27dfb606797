package dev.redshank.command.admin;

import dev.redshank.command.Call;
import dev.redshank.command.ClientFlag;
import dev.redshank.command.Suspension;
import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;
import dev.redshank.command.table.Flag;
import dev.redshank.persistence.Persistence;
import dev.redshank.persistence.RdbSaver;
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
