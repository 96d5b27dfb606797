package dev.redshank.engine;

/** A part of the node that has commands and state of its own. The node calls each of them at these points. */
public interface Feature {
    default void register(CommandTable table) {}

    /** Runs once all commands are registered, before data is loaded. It may throw {@link StartupException}. */
    default void start() {}

    /** Runs once the data has been loaded. */
    default void loaded() {}

    /** Runs {@code hz} times a second, between commands, also while data loads. */
    default void tick() {}

    /** The client has closed or has sent RESET. The feature drops whatever it keeps for that client. */
    default void resetClient(Client client) {}

    /** Adds the feature's fields to INFO. */
    default void describe(Info info) {}

    default void resetStatistics() {}

    /** Releases the feature's files and off-heap memory when the node stops. */
    default void close() {}
}
