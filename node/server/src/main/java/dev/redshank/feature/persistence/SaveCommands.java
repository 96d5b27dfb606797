package dev.redshank.feature.persistence;

import dev.redshank.engine.Call;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Suspension;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ErrorReply;

/** SAVE, BGSAVE, LASTSAVE and BGREWRITEAOF. */
public final class SaveCommands implements Feature {
    private final AppendOnlyFile aof;
    private final RdbSaver rdb;
    private final Snapshots snapshots;

    public SaveCommands(AppendOnlyFile aof, RdbSaver rdb, Snapshots snapshots) {
        this.aof = aof;
        this.rdb = rdb;
        this.snapshots = snapshots;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        group.add("save", 1, this::save)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING, Flag.NO_MULTI)
                .doc(
                        "1.0.0",
                        "Saves the data, and answers when it is on disk. Other clients are served meanwhile.",
                        "");
        group.add("bgsave", -1, this::bgsave)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING)
                .doc("1.0.0", "Starts to save the data.", "[SCHEDULE|CANCEL]");
        group.add("bgrewriteaof", 1, this::bgrewriteaof)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_ASYNC_LOADING)
                .doc("1.0.0", "Starts to replace the AOF with a snapshot.", "");
        group.add("lastsave", 1, call -> call.reply().integer(rdb.lastSaveSeconds()))
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .acl(Category.ADMIN, Category.DANGEROUS)
                .tips("nondeterministic_output")
                .doc("1.0.0", "Gives the Unix time of the last good save.", "");
    }

    private void save(Call call) {
        Suspension client = call.suspend();
        rdb.save(failure -> client.conclude(failure, "the data could not be saved: "));
    }

    private void bgrewriteaof(Call call) {

        if (aof.isRewriting()) {
            throw ErrorReply.err("Background append only file rewriting already in progress");
        }
        boolean later = call.client().has(ClientFlag.IN_EXEC) || snapshots.isRunning();
        aof.startRewrite();
        call.reply().simple("Background append only file rewriting " + (later ? "scheduled" : "started"));
    }

    private void bgsave(Call call) {
        if (call.count() == 2 && call.is(1, "cancel")) {
            if (!rdb.isSaving()) {
                throw ErrorReply.err("Background saving is currently not in progress or scheduled");
            }
            rdb.cancel();
            call.reply().simple("Background saving cancelled");
            return;
        }
        if (call.count() > 2 || (call.count() == 2 && !call.is(1, "schedule"))) {
            throw ErrorReply.syntax();
        }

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
