package dev.redshank.command.geo;

import dev.redshank.command.table.CommandTable;

public final class GeoFamily {
    private GeoFamily() {}

    public static void register(CommandTable table) {}
}
