package dev.redshank.operator.topology;

import dev.redshank.common.slots.SlotSet;

/**
 * Slots that are migrating to a shard. This is recorded in the status before the first key moves, because the nodes'
 * own importing and migrating marks do not survive a failover.
 */
public record MigrationBatch(SlotSet slots, int toShard) {}
