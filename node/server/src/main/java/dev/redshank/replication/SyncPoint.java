package dev.redshank.replication;

/** A place in a line of writes: its id, and how many bytes of it come before. */
public record SyncPoint(String id, long offset) {}
