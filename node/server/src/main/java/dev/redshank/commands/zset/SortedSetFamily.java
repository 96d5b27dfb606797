package dev.redshank.commands.zset;

import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;

/** The sorted set commands. */
public final class SortedSetFamily {
    private SortedSetFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("sorted-set", Category.SORTEDSET);
        AddCommands.register(group);
        MemberCommands.register(group);
        RangeCommands.register(group);
        PopCommands.register(group);
        AlgebraCommands.register(group);
        RandomMembers.register(group);
    }
}
