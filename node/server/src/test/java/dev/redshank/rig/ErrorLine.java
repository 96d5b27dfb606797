package dev.redshank.rig;

/** An error reply, without its dash. */
public record ErrorLine(String text) {}
