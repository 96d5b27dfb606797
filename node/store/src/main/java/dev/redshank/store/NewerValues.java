package dev.redshank.store;

/** Counts the values that only the files of Redis 8.8 can hold, so that a snapshot can choose its format before it begins. */
public final class NewerValues {
    private long count;

    public void add(int delta) {
        count += delta;
    }

    /** A value counts until it has been freed, which may be a little after its key has gone. */
    public boolean exist() {
        return count > 0;
    }
}
