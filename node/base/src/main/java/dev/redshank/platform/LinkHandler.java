package dev.redshank.platform;

import dev.redshank.memory.Slice;

/** Hears what happens on a {@link Link}. It is never called from within a method of that link. */
public interface LinkHandler {
    /** For a link that has been closed already. */
    LinkHandler IGNORING = new LinkHandler() {
        @Override
        public void received(Slice bytes) {}

        @Override
        public void closed(CloseCause cause) {}
    };

    /** A dialled link is now open. */
    default void connected() {}

    /** The bytes are valid only during the call. */
    void received(Slice bytes);

    /** Some bytes that could not be sent at once have now left. */
    default void drained() {}

    /** The peer will send no more, but may still read. Returns true to keep the link and close it later. */
    default boolean keepAfterEndOfInput() {
        return false;
    }

    /** The peer closed the link, it broke, or dialling failed. */
    void closed(CloseCause cause);
}
