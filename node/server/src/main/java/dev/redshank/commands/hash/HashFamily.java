package dev.redshank.commands.hash;

import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;

/** Registers every command for hashes. */
public final class HashFamily {
    private HashFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("hash", Category.HASH);
        HashReads.register(group);
        HashWrites.register(group);
        FieldExpiryCommands.register(group);
        TimedAccessCommands.register(group);
    }
}
