package dev.redshank.commands.zset;

import dev.redshank.commands.zset.Range.By;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.type.zset.SortedSetBuilder;
import dev.redshank.type.zset.SortedSetValue;

/** Reading, counting, copying and removing ranges. */
final class RangeCommands {
    private static final String LIMIT = "[LIMIT offset:int count:int]";
    private static final String GENERAL_RANGE = "start stop [BYSCORE | BYLEX] [REV] " + LIMIT;

    private RangeCommands() {}

    static void register(CommandGroup group) {
        reader(group, "zrange", -4, call -> new RangeQuery(call, 1).answer(call))
                .doc("1.2.0", "Lists a range of members.", "key " + GENERAL_RANGE + " [WITHSCORES]");
        group.add("zrangestore", -5, RangeCommands::zrangestore)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.OVERWRITE)
                .key(2, KeyUse.READ)
                .doc("6.2.0", "Stores a range of members as a new set.", "dst:key src:key " + GENERAL_RANGE);
        registerOlderForms(group);
        reader(group, "zcount", 4, call -> count(call, By.SCORE))
                .flags(Flag.FAST)
                .doc("2.0.0", "Counts the members between two scores.", "key min:double max:double");
        reader(group, "zlexcount", 4, call -> count(call, By.LEX))
                .flags(Flag.FAST)
                .doc("2.8.9", "Counts the members between two names.", "key min max");
        remover(group, "zremrangebyrank", By.RANK)
                .doc("2.0.0", "Removes the members between two ranks.", "key start:int stop:int");
        remover(group, "zremrangebyscore", By.SCORE)
                .doc("1.2.0", "Removes the members between two scores.", "key min:double max:double");
        remover(group, "zremrangebylex", By.LEX).doc("2.8.9", "Removes the members between two names.", "key min max");
    }

    private static void registerOlderForms(CommandGroup group) {
        olderForm(group, "zrevrange", By.RANK, true)
                .doc("1.2.0", "Lists members by rank, from the highest.", "key start:int stop:int [WITHSCORES]");
        olderForm(group, "zrangebyscore", By.SCORE, false)
                .doc("1.0.5", "Lists members by score.", "key min:double max:double [WITHSCORES] " + LIMIT);
        olderForm(group, "zrevrangebyscore", By.SCORE, true)
                .doc("2.2.0", "Lists members by falling score.", "key max:double min:double [WITHSCORES] " + LIMIT);
        olderForm(group, "zrangebylex", By.LEX, false).doc("2.8.9", "Lists members by name.", "key min max " + LIMIT);
        olderForm(group, "zrevrangebylex", By.LEX, true)
                .doc("2.8.9", "Lists members by name, from the last.", "key max min " + LIMIT);
    }

    private static Command reader(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add(name, arity, handler).flags(Flag.READONLY).key(1, KeyUse.READ);
    }

    private static Command olderForm(CommandGroup group, String name, By by, boolean reverse) {
        return reader(group, name, -4, call -> new RangeQuery(call, by, reverse).answer(call));
    }

    private static Command remover(CommandGroup group, String name, By by) {
        return group.add(name, 4, call -> remove(call, by)).flags(Flag.WRITE).key(1, KeyUse.REMOVE);
    }

    private static void zrangestore(Call call) {
        RangeQuery query = new RangeQuery(call, 2);
        SortedSetValue source = SortedSets.read(call, 2);
        SortedSetBuilder result = new SortedSetBuilder(call.keyspace(), call.arg(1));
        if (source != null) {
            Ranks ranks = query.in(source);
            source.forEach(ranks.from(), ranks.to(), false, result::add);
        }
        SortedSets.store(call, call.arg(1), result, "zrangestore");
    }

    private static void count(Call call, By by) {
        Range range = Range.parse(call, 2, by, false);
        SortedSetValue set = SortedSets.read(call, 1);
        call.reply().integer(set == null ? 0 : range.in(set).count());
    }

    private static void remove(Call call, By by) {
        Range range = Range.parse(call, 2, by, false);
        SortedSetValue set = SortedSets.write(call, 1);
        Ranks ranks = set == null ? Ranks.NONE : range.in(set);
        call.reply().integer(ranks.count());
        if (set != null) {
            set.removeRange(ranks.from(), ranks.to());
            SortedSets.changed(
                    call, call.arg(1), set, ranks.count(), call.command().name());
        }
    }
}
