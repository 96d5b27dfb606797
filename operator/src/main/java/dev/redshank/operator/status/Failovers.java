package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.RedisClusterStatus.Shard;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps the time of each shard's last change of primary. */
public final class Failovers {
    private Failovers() {}

    /**
     * The pods that have been primaries since the given time. One that the status does not show yet has only just taken
     * over.
     */
    public static Set<String> primariesSince(RedisClusterStatus status, Instant limit) {
        return status.shards().stream()
                .filter(shard -> shard.lastFailover() == null
                        || !Instant.parse(shard.lastFailover()).isAfter(limit))
                .flatMap(shard -> Stream.ofNullable(shard.primary()))
                .collect(Collectors.toSet());
    }

    static boolean happened(Shard before, Shard after) {
        return before.slotCount() > 0 && after.slotCount() > 0 && !Objects.equals(before.primary(), after.primary());
    }

    static Shard stamp(Shard before, Shard after, Instant now) {
        String time =
                happened(before, after) ? now.truncatedTo(ChronoUnit.SECONDS).toString() : before.lastFailover();
        return new Shard(after.index(), after.primary(), after.replicas(), after.slots(), after.slotCount(), time);
    }
}
