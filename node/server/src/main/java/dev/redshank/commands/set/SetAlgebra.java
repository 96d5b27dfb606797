package dev.redshank.commands.set;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.type.set.SetType;
import dev.redshank.type.set.SetValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Intersections, unions and differences. A missing key counts as an empty set. */
final class SetAlgebra {
    private static final int MEMBERS_PER_LIMIT_CHECK = 64;

    /** Fills an empty set from the operands, of which missing ones are null. */
    @FunctionalInterface
    private interface Operation {
        void apply(List<@Nullable SetValue> operands, SetValue result);
    }

    private SetAlgebra() {}

    static void register(CommandGroup group) {
        Operation intersect = (operands, result) -> intersect(operands, 0, result::add);
        add(group, "sinter", "intersection", intersect, SetAlgebra::sinter);
        add(group, "sunion", "union", SetAlgebra::unite, call -> reply(call, SetAlgebra::unite));
        add(group, "sdiff", "difference", SetAlgebra::subtract, call -> reply(call, SetAlgebra::subtract));
        group.add("sintercard", -3, SetAlgebra::sintercard)
                .flags(Flag.READONLY)
                .countedKeys(1, KeyUse.READ)
                .doc("7.0.0", "Counts the members that sets share.", "numkeys:int key ... [LIMIT limit:int]");
    }

    private static void add(CommandGroup group, String name, String noun, Operation operation, Command.Handler reply) {
        group.add(name, -2, reply)
                .flags(Flag.READONLY)
                .keys(1, -1, 1, KeyUse.READ)
                .tips("nondeterministic_output_order")
                .doc("1.0.0", "Gives the " + noun + " of sets.", "key ...");
        group.add(name + "store", -3, call -> store(call, operation))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.OVERWRITE)
                .keys(2, -1, 1, KeyUse.READ)
                .doc("1.0.0", "Stores the " + noun + " of sets.", "destination:key key ...");
    }

    private static void sinter(Call call) {
        List<@Nullable SetValue> operands = operands(call, 1, call.count());
        int mark = call.reply().mark();
        call.reply().setAt(mark, intersect(operands, 0, call.reply()::bulk));
    }

    private static void sintercard(Call call) {
        long keys = call.longArg(1, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        if (keys > call.count() - 2) {
            throw ErrorReply.err("Number of keys can't be greater than number of args");
        }
        int end = 2 + (int) keys;
        long limit = 0;
        for (int i = end; i < call.count(); i += 2) {
            if (!call.is(i, "LIMIT")) {
                throw ErrorReply.syntax();
            }
            limit = call.longArg(call.valueAt(i + 1), 0, Long.MAX_VALUE, "LIMIT can't be negative");
        }
        long shared = intersect(operands(call, 2, end), limit, _ -> {});
        call.reply().integer(limit == 0 ? shared : Math.min(shared, limit));
    }

    private static void reply(Call call, Operation operation) {
        SetReads.replyMembers(call, compute(call, 1, operation));
    }

    private static void store(Call call, Operation operation) {
        SetValue result = compute(call, 2, operation);
        ElementCommands.store(
                call,
                call.arg(1),
                result.value(),
                result.size(),
                EventClass.SET,
                call.command().name());
    }

    private static SetValue compute(Call call, int firstKey, Operation operation) {
        List<@Nullable SetValue> operands = operands(call, firstKey, call.count());
        SetValue result = SetValue.create(call.keyspace().detached(call.arg(1), SetType.DEFINITION, 0));
        operation.apply(operands, result);
        return result;
    }

    private static List<@Nullable SetValue> operands(Call call, int from, int to) {
        List<@Nullable SetValue> operands = new ArrayList<>();
        for (int i = from; i < to; i++) {
            operands.add(SetReads.read(call, i));
        }
        return operands;
    }

    private static List<SetValue> present(List<@Nullable SetValue> operands) {
        List<SetValue> sets = new ArrayList<>();
        for (SetValue operand : operands) {
            if (operand != null) {
                sets.add(operand);
            }
        }
        return sets;
    }

    /** Visits the shared members and counts them. With a limit other than 0 it stops soon after reaching that. */
    private static long intersect(List<@Nullable SetValue> operands, long limit, Consumer<Slice> visitor) {
        List<SetValue> sets = present(operands);
        if (sets.size() < operands.size()) {
            return 0;
        }
        sets.sort(Comparator.comparingInt(SetValue::size));
        SetValue smallest = sets.removeFirst();
        long[] shared = {0};
        long cursor = 0;
        do {
            cursor = smallest.scan(cursor, limit == 0 ? Long.MAX_VALUE : MEMBERS_PER_LIMIT_CHECK, member -> {
                if (allAnswer(sets, member, true)) {
                    visitor.accept(member);
                    shared[0]++;
                }
            });
        } while (cursor != 0 && shared[0] < limit);
        return shared[0];
    }

    private static void unite(List<@Nullable SetValue> operands, SetValue result) {
        present(operands).forEach(set -> set.forEach(result::add));
    }

    /**
     * Subtracts in whichever way is less work: by looking each member of the first set up in the others, or by copying
     * the first and removing their members.
     */
    private static void subtract(List<@Nullable SetValue> operands, SetValue result) {
        SetValue first = operands.getFirst();
        if (first == null) {
            return;
        }
        List<SetValue> others = present(operands.subList(1, operands.size()));
        long removals = others.stream().mapToLong(SetValue::size).sum();
        if ((long) first.size() * others.size() / 2 > first.size() + removals) {
            first.forEach(result::add);
            others.forEach(other -> other.forEach(result::remove));
            return;
        }
        others.sort(Comparator.comparingInt(SetValue::size).reversed());
        first.forEach(member -> {
            if (allAnswer(others, member, false)) {
                result.add(member);
            }
        });
    }

    private static boolean allAnswer(List<SetValue> sets, Slice member, boolean contains) {
        for (int i = 0; i < sets.size(); i++) {
            if (sets.get(i).contains(member) != contains) {
                return false;
            }
        }
        return true;
    }
}
