package dev.redshank.command.set;

import dev.redshank.command.table.CommandTable;

public final class SetFamily {
    private SetFamily() {}

    public static void register(CommandTable table) {}
}
