package dev.redshank.command.bitmap;

import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;

/** The commands that treat a string as bits. */
public final class BitmapFamily {
    private BitmapFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("bitmap", Category.BITMAP);
        BitCommands.register(group);
        BitopCommand.register(group);
        BitfieldCommand.register(group);
    }
}
