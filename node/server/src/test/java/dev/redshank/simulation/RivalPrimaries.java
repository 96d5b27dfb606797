package dev.redshank.simulation;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * While two members of a shard take themselves for its primary, counts up on the newer and reads the count on the other.
 * The lists cannot show such a stale read, because the older primary holds their reads behind its unconfirmed writes.
 */
final class RivalPrimaries {
    private static final int INTERVAL_MS = 40;

    private final Rig rig;
    private final Members members;
    private final Keys keys;
    private final Counters counters;
    private final Map<String, Long> acknowledged = new HashMap<>();

    RivalPrimaries(Rig rig, Members members, Keys keys, Counters counters) {
        this.rig = rig;
        this.members = members;
        this.keys = keys;
        this.counters = counters;
    }

    void watch() {
        rig.after(INTERVAL_MS, this::watch);
        for (int shard = 0; shard < keys.staying().size(); shard++) {
            String key = keys.staying().get(shard) + "count";
            List<Member> primaries = members.ofShard(shard).stream()
                    .filter(member -> member.isUp() && member.isPrimary())
                    .sorted(Comparator.comparingLong(
                            member -> member.topology().myself().configEpoch()))
                    .toList();
            if (primaries.size() > 1) {
                read(primaries.getFirst(), key);
                primaries.getLast().ask("INCR " + key, reply -> {
                    if (reply instanceof Long count) {
                        acknowledged.merge(key, count, Math::max);
                    }
                });
            }
        }
    }

    private void read(Member primary, String key) {
        long least = acknowledged.getOrDefault(key, 0L);
        counters.add(Counter.READS_BESIDE_A_RIVAL);
        primary.ask(
                "GET " + key,
                reply -> Violation.check(
                        reply instanceof ErrorLine || (reply == null ? 0 : Long.parseLong((String) reply)) >= least,
                        () -> "a stale read: " + primary + " shows " + reply + " after a count of " + least));
    }
}
