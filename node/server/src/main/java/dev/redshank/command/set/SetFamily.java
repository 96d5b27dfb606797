package dev.redshank.command.set;

import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;

/** Registers every command for sets. */
public final class SetFamily {
    private SetFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("set", Category.SET);
        SetReads.register(group);
        SetWrites.register(group);
        SetAlgebra.register(group);
    }
}
