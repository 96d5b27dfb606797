package dev.redshank.command.hyperloglog;

import dev.redshank.command.table.CommandTable;

public final class HyperLogLogFamily {
    private HyperLogLogFamily() {}

    public static void register(CommandTable table) {}
}
