package dev.redshank.simulation;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import java.util.List;

/** Reads from every member that takes itself for the primary while a shard has two, since a stale read is likeliest then. */
final class RivalPrimaries {
    private static final int INTERVAL_MS = 40;

    private final Rig rig;
    private final Members members;
    private final Keys keys;
    private final ObservedLists observed;
    private final Counters counters;

    RivalPrimaries(Rig rig, Members members, Keys keys, ObservedLists observed, Counters counters) {
        this.rig = rig;
        this.members = members;
        this.keys = keys;
        this.observed = observed;
        this.counters = counters;
    }

    void watch() {
        rig.after(INTERVAL_MS, this::watch);
        for (int shard = 0; shard < keys.staying().size(); shard++) {
            List<Member> primaries = members.ofShard(shard).stream()
                    .filter(member -> member.isUp() && member.isPrimary())
                    .toList();
            if (primaries.size() > 1) {
                primaries.forEach(this::read);
            }
        }
    }

    private void read(Member primary) {
        String key = keys.staying().get(primary.shard());
        int committed = observed.length(key);
        RigClient client = primary.node().connect();
        counters.add(Counter.READS_BESIDE_A_RIVAL);
        client.send("LLEN " + key).onEvent(() -> {
            if (client.hasReply() && client.receive() instanceof Long length && length < committed) {
                throw new Violation("a stale read: " + primary + " shows " + length + " of " + committed + " elements");
            }
            client.close();
        });
    }
}
