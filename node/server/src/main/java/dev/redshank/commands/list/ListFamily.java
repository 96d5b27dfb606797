package dev.redshank.commands.list;

import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;

public final class ListFamily {
    private ListFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("list", Category.LIST);
        ListEdits.register(group);
        ListReads.register(group);
        ListPops.register(group);
        ListMoves.register(group);
    }
}
