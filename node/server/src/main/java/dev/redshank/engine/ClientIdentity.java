package dev.redshank.engine;

/** A client's name, library, age and idle time, as CLIENT LIST shows them. Times are monotonic milliseconds. */
public final class ClientIdentity {
    public final long createdMs;
    public long lastActiveMs;
    public String name = "";
    public String libraryName = "";
    public String libraryVersion = "";

    ClientIdentity(long nowMs) {
        this.createdMs = nowMs;
        this.lastActiveMs = nowMs;
    }
}
