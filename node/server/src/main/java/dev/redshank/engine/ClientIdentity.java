package dev.redshank.engine;

/** What a client calls itself, and how long it has been there. Times are monotonic milliseconds. */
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
