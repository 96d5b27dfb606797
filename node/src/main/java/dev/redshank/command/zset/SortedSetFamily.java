package dev.redshank.command.zset;

import dev.redshank.command.table.CommandTable;

public final class SortedSetFamily {
    private SortedSetFamily() {}

    public static void register(CommandTable table) {}
}
