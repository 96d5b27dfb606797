package dev.redshank.commands.bitmap;

import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;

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
