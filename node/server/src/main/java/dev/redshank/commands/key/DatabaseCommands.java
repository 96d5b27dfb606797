package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import java.util.List;

/** Commands on whole databases. */
public final class DatabaseCommands {
    private final FlushListener listener;

    public DatabaseCommands(FlushListener listener) {
        this.listener = listener;
    }

    public void register(CommandTable table) {
        table.group("connection", Category.CONNECTION)
                .add("select", 2, DatabaseCommands::select)
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .doc("1.0.0", "Chooses the connection's database.", "index:int");
        CommandGroup group = table.group("server", Category.KEYSPACE);
        String[] everywhere = {"request_policy:all_shards", "response_policy:all_succeeded"};
        group.add("dbsize", 1, call -> call.reply().integer(call.db().size()))
                .flags(Flag.READONLY, Flag.FAST)
                .tips("request_policy:all_shards", "response_policy:agg_sum")
                .doc("1.0.0", "Counts the keys of the database.", "");
        group.add("flushdb", -1, call -> flush(call, List.of(call.db())))
                .flags(Flag.WRITE)
                .acl(Category.DANGEROUS)
                .tips(everywhere)
                .doc("1.0.0", "Deletes every key of the database.", "[ASYNC|SYNC]");
        group.add("flushall", -1, this::flushall)
                .flags(Flag.WRITE)
                .acl(Category.DANGEROUS)
                .tips(everywhere)
                .doc("1.0.0", "Deletes every key of every database.", "[ASYNC|SYNC]");
        group.add("swapdb", 3, DatabaseCommands::swapdb)
                .flags(Flag.WRITE, Flag.FAST)
                .acl(Category.DANGEROUS)
                .doc("4.0.0", "Exchanges the keys of two databases.", "index1:int index2:int");
    }

    /** The database that an argument names. A cluster with one database refuses any other, with an error that names the action. */
    static Database numbered(Call call, int index, String action) {
        long number = call.longArg(index, Integer.MIN_VALUE, Integer.MAX_VALUE);
        if (number != 0) {
            refuseWithOneDatabase(call, action);
        }
        return database(call, number);
    }

    static void refuseWithOneDatabase(Call call, String action) {
        if (call.keyspace().databases().size() == 1) {
            refuseInCluster(call, action);
        }
    }

    private static void refuseInCluster(Call call, String action) {
        if (call.isCluster()) {
            throw ErrorReply.err(action + " is not allowed in cluster mode");
        }
    }

    private static Database database(Call call, long number) {
        if (number < 0 || number >= call.keyspace().databases().size()) {
            throw ErrorReply.err("DB index is out of range");
        }
        return call.keyspace().database((int) number);
    }

    private static void select(Call call) {
        call.client().select(numbered(call, 1, "SELECT"));
        call.reply().ok();
    }

    private void flushall(Call call) {
        flush(call, call.keyspace().databases());
        listener.everyDatabaseFlushed();
    }

    private void flush(Call call, List<Database> databases) {
        boolean named = call.count() == 2 && (call.is(1, "async") || call.is(1, "sync"));
        if (call.count() > 1 && !named) {
            throw ErrorReply.syntax();
        }
        boolean lazily =
                named ? call.is(1, "async") : call.storeSettings().lazyUserFlush.get();
        databases.forEach(database -> call.keyspace().countChanges(database.flush(lazily)));
        listener.databasesFlushed();
        call.effectAsReceived();
        call.reply().ok();
    }

    private static void swapdb(Call call) {
        refuseInCluster(call, "SWAPDB");
        long first = call.longArg(1, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid first DB index");
        long second = call.longArg(2, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid second DB index");
        Database one = database(call, first);
        Database other = database(call, second);
        if (first != second) {
            one.swap(other);
        }
        call.keyspace().countChanges(1);
        call.reply().ok();
    }
}
