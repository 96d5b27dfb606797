package dev.redshank.cluster.topology;

/** How a bus link ended. It helps to tell a peer that has died from one that a firewall hides. */
public enum LinkEnd {
    /** A dial was answered with a reset: nothing listens there, or a firewall rejects it. */
    REFUSED,
    /** The peer's side was closed in order, as its kernel does when the process ends. A firewall only resets. */
    END_OF_STREAM,
    BROKEN
}
