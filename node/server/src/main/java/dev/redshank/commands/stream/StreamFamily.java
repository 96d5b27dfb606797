package dev.redshank.commands.stream;

import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;

public final class StreamFamily {
    private StreamFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("stream", Category.STREAM);
        StreamEdits.register(group);
        DeleteCommands.register(group);
        ProducerCommands.register(group);
        ReleaseCommand.register(group);
        StreamRanges.register(group);
        StreamRead.register(group);
        GroupCommands.register(group);
        PendingCommands.register(group);
        ClaimCommands.register(group);
        StreamInfo.register(group);
    }
}
