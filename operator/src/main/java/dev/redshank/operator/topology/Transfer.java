package dev.redshank.operator.topology;

/**
 * Slots that are migrating to a shard. This is recorded in the status before the first key moves, because the nodes'
 * own importing and migrating marks do not survive a failover.
 */
public record Transfer(Slots slots, int toShard) {}
