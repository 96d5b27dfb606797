package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterStatus.Resharding;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.Topology;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out how far a resharding has come. */
final class Progress {
    private Progress() {}

    static @Nullable Resharding of(Topology topology, @Nullable Resharding previous) {
        if (!topology.isWhole()) {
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
    private static int slotsToMove(Topology topology) {
        int shards = topology.goal().shards();
        int share = Slots.COUNT / shards;
        int[] sizes = IntStream.range(0, shards)
                .map(shard -> topology.slotsOf(shard).size())
                .toArray();
        int kept = Arrays.stream(sizes).map(size -> Math.min(size, share)).sum();
        int fuller = (int) Arrays.stream(sizes).filter(size -> size > share).count();
        return Slots.COUNT - kept - Math.min(fuller, Slots.COUNT % shards);
    }
}
