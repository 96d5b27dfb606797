package dev.redshank.command.list;

import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;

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
