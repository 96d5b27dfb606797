package dev.redshank.platform;

import dev.redshank.memory.Slice;

/** One connection. Everything about it happens on the data thread, and nothing blocks. */
public interface Link {
    /** Copies the bytes and sends them as the peer takes them. The caller bounds {@link #unsentBytes}. */
    void send(Slice bytes);

    /** The array must not change afterwards. */
    void send(byte[] bytes);

    long unsentBytes();

    /** Stops or resumes reading, so that TCP holds the peer back. */
    void pauseReading(boolean paused);

    /** Gives later events to another handler. */
    void handOver(LinkHandler handler);

    /** Closes once what was sent has left. The handler hears nothing more, not even {@code closed}. */
    void closeAfterSending();

    /** Closes now, unless it is already closing. The handler hears nothing more, not even {@code closed}. */
    void close();

    Endpoint local();

    Endpoint remote();

    default boolean isTls() {
        return false;
    }

    /** The socket's file descriptor, or -1 where the transport hides it. */
    int descriptor();
}
