package dev.redshank.operator.topology;

/**
 * Slots on their way to a shard. It is recorded before the first key moves, because the nodes' own importing and
 * migrating marks do not survive a failover.
 */
public record Transfer(Slots slots, int toShard) {}
