package dev.redshank.command.zset;

import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;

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
