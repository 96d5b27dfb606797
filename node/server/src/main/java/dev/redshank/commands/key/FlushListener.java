package dev.redshank.commands.key;

/** Hears of FLUSHDB and FLUSHALL, which report no change for each key. */
public interface FlushListener {
    /** One database or more has been emptied. */
    void databasesFlushed();

    /** Follows {@link #databasesFlushed} for FLUSHALL. */
    void everyDatabaseFlushed();
}
