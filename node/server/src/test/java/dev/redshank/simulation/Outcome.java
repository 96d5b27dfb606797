package dev.redshank.simulation;

/** What one seed's run has done. Two runs that sent the same bytes at the same times have the same checksum. */
public record Outcome(long simulatedMs, long trafficChecksum, Counters counters) {}
