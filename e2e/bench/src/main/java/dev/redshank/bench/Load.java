package dev.redshank.bench;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** One command that {@code redis-benchmark} repeats. Placeholders in it stand for a random one of the keys. */
record Load(String name, int connections, int pipeline, KeyRange keys, List<String> command, Setting setting) {
    static final String VALUE = "x".repeat(32);

    /** What must surround a server while it is measured. */
    interface Setting {
        Setting NONE = _ -> () -> {};

        Stage arrange(Server server) throws IOException, InterruptedException;
    }

    /** A setting that is in force. Closing it leaves the server as it was. */
    interface Stage extends Closeable {
        /** For a command that uses up or piles up data: how many requests may run before {@link #renew}. */
        default long requestsPerPass() {
            return Long.MAX_VALUE;
        }

        default void renew() {}

        @Override
        void close() throws IOException;
    }

    /** The usual shape: 50 connections and a pipeline of 32. */
    static Load pipelined(String name, KeyRange keys, String... command) {
        return new Load(name + ", pipeline 32", 50, 32, keys, List.of(command), Setting.NONE);
    }

    static Load unpipelined(String name, int connections, KeyRange keys, String... command) {
        String fullName = name + ", no pipeline, " + connections + " connections";
        return new Load(fullName, connections, 1, keys, List.of(command), Setting.NONE);
    }

    Load in(Setting newSetting) {
        return new Load(name, connections, pipeline, keys, command, newSetting);
    }
}
