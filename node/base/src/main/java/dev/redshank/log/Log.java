package dev.redshank.log;

/** Where a component reports what it does. Messages may hold users' text: the writer escapes it. */
@FunctionalInterface
public interface Log {
    /** Redis's log levels, from most to least talkative. */
    enum Level {
        DEBUG,
        VERBOSE,
        NOTICE,
        WARNING,
        NOTHING
    }

    void write(Level level, String message);

    default void debug(String message) {
        write(Level.DEBUG, message);
    }

    default void verbose(String message) {
        write(Level.VERBOSE, message);
    }

    default void notice(String message) {
        write(Level.NOTICE, message);
    }

    default void warning(String message) {
        write(Level.WARNING, message);
    }
}
