package dev.redshank.command.list;

import dev.redshank.command.table.CommandTable;

public final class ListFamily {
    private ListFamily() {}

    public static void register(CommandTable table) {}
}
