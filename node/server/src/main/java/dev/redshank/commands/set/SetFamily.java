package dev.redshank.commands.set;

import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;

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
