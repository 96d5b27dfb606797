package dev.redshank.commands.zset;

import dev.redshank.commands.zset.Algebra.Operation;
import dev.redshank.commands.zset.Algebra.Use;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.type.zset.SortedSetBuilder;
import dev.redshank.type.zset.SortedSetValue;

/** Unions, intersections and differences. */
final class AlgebraCommands {
    private static final String KEYS = "numkeys:int key ...";
    private static final String WEIGHTED_KEYS =
            KEYS + " [WEIGHTS weight:double ...] [AGGREGATE (SUM | MIN | MAX | COUNT)]";

    private AlgebraCommands() {}

    static void register(CommandGroup group) {
        register(group, "zunion", Operation.UNION, "the members that are in any of the sets");
        register(group, "zinter", Operation.INTERSECTION, "the members that are in all of the sets");
        register(group, "zdiff", Operation.DIFFERENCE, "the members that only the first set has");
        group.add("zintercard", -3, AlgebraCommands::count)
                .flags(Flag.READONLY)
                .countedKeys(1, KeyUse.READ)
                .doc("7.0.0", "Counts the members that are in all of the sets.", KEYS + " [LIMIT limit:int]");
    }

    private static void register(CommandGroup group, String name, Operation operation, String result) {
        boolean weighted = operation != Operation.DIFFERENCE;
        String syntax = weighted ? WEIGHTED_KEYS : KEYS;
        group.add(name, -3, call -> list(call, operation))
                .flags(Flag.READONLY)
                .countedKeys(1, KeyUse.READ)
                .doc("6.2.0", "Lists " + result + ".", syntax + " [WITHSCORES]");
        group.add(name + "store", -4, call -> store(call, operation))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.OVERWRITE)
                .countedKeys(2, KeyUse.READ)
                .doc(weighted ? "2.0.0" : "6.2.0", "Stores " + result + ".", "destination:key " + syntax);
    }

    private static void list(Call call, Operation operation) {
        Algebra algebra = new Algebra(call, operation, Use.REPLY);
        SortedSetValue result = compute(call, algebra).sorted();
        MemberFormat.of(call.reply(), algebra.withScores()).range(call.reply(), result, Ranks.all(result), false);
    }

    private static void store(Call call, Operation operation) {
        SortedSetBuilder result = compute(call, new Algebra(call, operation, Use.STORE));
        SortedSets.store(call, call.arg(1), result, call.command().name());
    }

    private static void count(Call call) {
        call.reply().integer(new Algebra(call, Operation.INTERSECTION, Use.COUNT).countIntersection());
    }

    private static SortedSetBuilder compute(Call call, Algebra algebra) {
        SortedSetBuilder result = new SortedSetBuilder(call.keyspace(), call.arg(1));
        algebra.computeInto(result);
        return result;
    }
}
