package dev.redshank.feature.replication;

/** A place in a replication history: its id and an offset. */
public record SyncPoint(String id, long offset) {}
