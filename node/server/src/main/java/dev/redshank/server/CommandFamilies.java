package dev.redshank.server;

import dev.redshank.commands.bitmap.BitmapFamily;
import dev.redshank.commands.geo.GeoFamily;
import dev.redshank.commands.hash.HashFamily;
import dev.redshank.commands.hyperloglog.HyperLogLogFamily;
import dev.redshank.commands.key.DatabaseCommands;
import dev.redshank.commands.key.DumpCommands;
import dev.redshank.commands.key.ExpiryCommands;
import dev.redshank.commands.key.FlushListener;
import dev.redshank.commands.key.KeyCommands;
import dev.redshank.commands.key.ObjectCommands;
import dev.redshank.commands.key.RestorePayloads;
import dev.redshank.commands.key.ScanCommands;
import dev.redshank.commands.list.ListFamily;
import dev.redshank.commands.set.SetFamily;
import dev.redshank.commands.sort.SortCommand;
import dev.redshank.commands.stream.StreamFamily;
import dev.redshank.commands.string.CounterCommands;
import dev.redshank.commands.string.LcsCommand;
import dev.redshank.commands.string.SetCommand;
import dev.redshank.commands.string.StringCommands;
import dev.redshank.commands.zset.SortedSetFamily;
import dev.redshank.engine.CommandTable;
import dev.redshank.feature.persistence.Dataset;

/** The families of data commands, which keep no state of their own. The others are {@link Feature}s. */
final class CommandFamilies {
    private CommandFamilies() {}

    static void register(
            CommandTable table, Dataset dataset, RestorePayloads restorePayloads, FlushListener flushListener) {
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
        new DumpCommands(dataset::dump, restorePayloads).register(table);
        ObjectCommands.register(table);
        new DatabaseCommands(flushListener).register(table);
    }
}
