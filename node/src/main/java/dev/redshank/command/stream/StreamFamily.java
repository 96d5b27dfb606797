package dev.redshank.command.stream;

import dev.redshank.command.table.CommandTable;

public final class StreamFamily {
    private StreamFamily() {}

    public static void register(CommandTable table) {}
}
