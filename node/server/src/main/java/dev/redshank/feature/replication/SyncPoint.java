package dev.redshank.feature.replication;

/** A place in a line of writes: its id, and how many bytes of it come before. */
public record SyncPoint(String id, long offset) {}
