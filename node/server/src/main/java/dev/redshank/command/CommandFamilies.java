package dev.redshank.command;

import dev.redshank.command.admin.CommandCommands;
import dev.redshank.command.admin.ConfigCommands;
import dev.redshank.command.admin.DebugCommand;
import dev.redshank.command.admin.SaveCommands;
import dev.redshank.command.bitmap.BitmapFamily;
import dev.redshank.command.connection.ConnectionCommands;
import dev.redshank.command.geo.GeoFamily;
import dev.redshank.command.hash.HashFamily;
import dev.redshank.command.hyperloglog.HyperLogLogFamily;
import dev.redshank.command.key.DatabaseCommands;
import dev.redshank.command.key.DumpCommands;
import dev.redshank.command.key.ExpiryCommands;
import dev.redshank.command.key.KeyCommands;
import dev.redshank.command.key.ObjectCommands;
import dev.redshank.command.key.ScanCommands;
import dev.redshank.command.list.ListFamily;
import dev.redshank.command.set.SetFamily;
import dev.redshank.command.sort.SortCommand;
import dev.redshank.command.stream.StreamFamily;
import dev.redshank.command.string.CounterCommands;
import dev.redshank.command.string.LcsCommand;
import dev.redshank.command.string.SetCommand;
import dev.redshank.command.string.StringCommands;
import dev.redshank.command.table.CommandTable;
import dev.redshank.command.zset.SortedSetFamily;

/** The families of commands that keep no state of their own. The others are {@link Feature}s. */
final class CommandFamilies {
    private CommandFamilies() {}

    static void register(CommandTable table) {
        ConnectionCommands.register(table);
        StringCommands.register(table);
        SetCommand.register(table);
        CounterCommands.register(table);
        LcsCommand.register(table);
        ListFamily.register(table);
        SetFamily.register(table);
        SortedSetFamily.register(table);
        HashFamily.register(table);
        StreamFamily.register(table);
        BitmapFamily.register(table);
        HyperLogLogFamily.register(table);
        GeoFamily.register(table);
        SortCommand.register(table);
        KeyCommands.register(table);
        ExpiryCommands.register(table);
        ScanCommands.register(table);
        DumpCommands.register(table);
        ObjectCommands.register(table);
        DatabaseCommands.register(table);
        ConfigCommands.register(table);
        CommandCommands.register(table);
        SaveCommands.register(table);
        DebugCommand.register(table);
    }
}
