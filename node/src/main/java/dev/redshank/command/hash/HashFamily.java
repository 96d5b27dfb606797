package dev.redshank.command.hash;

import dev.redshank.command.table.CommandTable;

public final class HashFamily {
    private HashFamily() {}

    public static void register(CommandTable table) {}
}
