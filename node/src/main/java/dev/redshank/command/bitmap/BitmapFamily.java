package dev.redshank.command.bitmap;

import dev.redshank.command.table.CommandTable;

public final class BitmapFamily {
    private BitmapFamily() {}

    public static void register(CommandTable table) {}
}
