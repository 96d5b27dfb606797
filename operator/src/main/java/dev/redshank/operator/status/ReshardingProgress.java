package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterStatus.Resharding;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.ObservedTopology;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out how far a resharding has come. */
final class ReshardingProgress {
    private ReshardingProgress() {}

    static @Nullable Resharding of(ObservedTopology topology, @Nullable Resharding previous) {
        if (!topology.hasFullCoverage()) {
            return previous;
        }
        int remaining = slotsToMove(topology);
        if (remaining == 0) {
            return null;
        }
        int total = previous == null ? remaining : Math.max(remaining, previous.totalSlots());
        int moved = total - remaining;
        return new Resharding(moved, total, moved * 100 / total + "%");
    }

    /**
     * Counts all slots except those that the remaining shards may keep. The slots that do not divide evenly stay with
     * shards that have more than their share.
     */
    private static int slotsToMove(ObservedTopology topology) {
        int shards = topology.desired().shards();
        int share = SlotSet.SLOT_COUNT / shards;
        int[] sizes = IntStream.range(0, shards)
                .map(shard -> topology.slotsOf(shard).size())
                .toArray();
        int kept = Arrays.stream(sizes).map(size -> Math.min(size, share)).sum();
        int fuller = (int) Arrays.stream(sizes).filter(size -> size > share).count();
        return SlotSet.SLOT_COUNT - kept - Math.min(fuller, SlotSet.SLOT_COUNT % shards);
    }
}
