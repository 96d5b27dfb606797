package dev.redshank.command.stream;

import dev.redshank.command.table.Category;
import dev.redshank.command.table.CommandGroup;
import dev.redshank.command.table.CommandTable;

public final class StreamFamily {
    private StreamFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("stream", Category.STREAM);
        StreamEdits.register(group);
        StreamRanges.register(group);
        StreamRead.register(group);
        GroupCommands.register(group);
        PendingCommands.register(group);
        ClaimCommands.register(group);
        StreamInfo.register(group);
    }
}
