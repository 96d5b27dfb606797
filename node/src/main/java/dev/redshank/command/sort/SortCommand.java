package dev.redshank.command.sort;

import dev.redshank.command.table.CommandTable;

public final class SortCommand {
    private SortCommand() {}

    public static void register(CommandTable table) {}
}
