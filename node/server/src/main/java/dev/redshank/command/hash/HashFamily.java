package dev.redshank.command.hash;

import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;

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
