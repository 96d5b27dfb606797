package dev.redshank.cluster.slots;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.SlotTable;
import java.util.HashMap;
import java.util.Map;

/**
 * Slots that this node has just taken and whose source may not know yet. If the source raises its epoch in that moment,
 * its outdated claim looks the stronger one, and accepting it would delete the keys that were moved.
 */
public final class RecentImports {
    private static final int GRACE_TIMEOUTS = 2;

    private record Import(ClusterMember source, long atMs) {}

    private final ClusterContext context;
    private final Map<Integer, Import> imports = new HashMap<>();

    public RecentImports(ClusterContext context) {
        this.context = context;
    }

    void add(int slot, ClusterMember source) {
        imports.put(slot, new Import(source, context.nowMs()));
    }

    boolean isOutdatedClaim(int slot, ClusterMember claimant) {
        Import recent = imports.get(slot);
        SlotTable slots = context.topology().slots();
        return recent != null
                && recent.source.equals(claimant)
                && context.topology().isMyself(slots.owner(slot))
                && slots.migrating().peer(slot) == null;
    }

    public void tick() {
        imports.values().removeIf(recent -> context.elapsedMs(recent.atMs) > GRACE_TIMEOUTS * context.nodeTimeoutMs());
    }
}
