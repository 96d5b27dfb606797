package dev.redshank.loop;

/** Why a link ended. It is refused when the peer's host answered that nothing listens on the port. */
public record CloseCause(String description, boolean refused) {}
