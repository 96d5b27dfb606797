package dev.redshank.cluster.membership;

import dev.redshank.cluster.bus.GossipEntry;
import dev.redshank.cluster.bus.NodeFlags;
import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Keeps forgotten nodes out. For a minute a ban is announced to every peer, as in Redis. After that it still holds,
 * and is repeated to any peer that gossips about the node, until someone meets the node again on purpose.
 */
public final class Bans {
    private static final long ANNOUNCE_MS = 60_000;

    /**
     * How long gossip says that a node is readmitted. It outlasts the ban's announcements, during which no peer lifts
     * it.
     */
    private static final long READMISSION_MS = 2 * ANNOUNCE_MS;

    private final ClusterContext context;
    private final Map<NodeId, Long> bannedAtMs = new LinkedHashMap<>();
    private final Map<NodeId, Long> remindedAtMs = new LinkedHashMap<>();
    private final Map<NodeId, Long> readmittedAtMs = new LinkedHashMap<>();

    public Bans(ClusterContext context) {
        this.context = context;
    }

    boolean isBanned(NodeId id) {
        return context.topology().forgotten().contains(id);
    }

    void ban(NodeId id) {
        banSince(id, context.nowMs());
    }

    /** Takes over a peer's ban, unless the node has been readmitted since it began. Returns whether it did. */
    boolean adopt(NodeId id, long secondsLeft) {
        long startMs = context.nowMs() - ANNOUNCE_MS + Math.clamp(secondsLeft, 0, ANNOUNCE_MS / 1000) * 1000;
        boolean superseded =
                isReadmitted(id) && (secondsLeft <= 1 || startMs <= readmittedAtMs.getOrDefault(id, startMs));
        if (isBanned(id) || superseded) {
            return false;
        }
        banSince(id, startMs);
        return true;
    }

    private void banSince(NodeId id, long startMs) {
        context.topology().setForgotten(id, true);
        bannedAtMs.put(id, startMs);
        readmittedAtMs.remove(id);
    }

    /** Lifts the ban, if there is one. Gossip then flags the node with MEET, so that peers lift theirs. */
    void readmit(NodeId id) {
        if (isBanned(id)) {
            context.topology().setForgotten(id, false);
            bannedAtMs.remove(id);
            remindedAtMs.remove(id);
            readmittedAtMs.put(id, context.nowMs());
        }
    }

    boolean isReadmitted(NodeId id) {
        return readmittedAtMs.containsKey(id);
    }

    List<ClusterMember> readmitted() {
        return readmittedAtMs.keySet().stream()
                .map(context.topology()::find)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Whether a node that a peer gossips about may be added. */
    boolean admits(GossipEntry entry) {
        NodeId id = entry.id();
        if (isBanned(id) && !bannedAtMs.containsKey(id)) {
            if (entry.hasAny(NodeFlags.MEET)) {
                readmit(id);
            } else {
                remindedAtMs.put(id, context.nowMs());
            }
        }
        return !isBanned(id);
    }

    /** Repeats every ban for a while, for a peer that may know a forgotten node only from a quorum in its data. */
    public void remindOfAll() {
        context.topology().forgotten().forEach(id -> remindedAtMs.put(id, context.nowMs()));
    }

    /** The bans that heartbeats carry, with their seconds left. */
    Map<NodeId, Long> announcements() {
        Map<NodeId, Long> bans = new LinkedHashMap<>();
        remindedAtMs.keySet().forEach(id -> bans.put(id, 1L));
        bannedAtMs.forEach((id, atMs) -> bans.put(id, Math.max(1, (ANNOUNCE_MS - context.elapsedMs(atMs)) / 1000)));
        return bans;
    }

    public void tick() {
        bannedAtMs
                .entrySet()
                .removeIf(ban -> context.elapsedMs(ban.getValue()) > ANNOUNCE_MS || !isBanned(ban.getKey()));
        remindedAtMs.values().removeIf(atMs -> context.elapsedMs(atMs) > context.nodeTimeoutMs());
        readmittedAtMs.values().removeIf(atMs -> context.elapsedMs(atMs) > READMISSION_MS);
    }

    void clear() {
        List.copyOf(context.topology().forgotten())
                .forEach(id -> context.topology().setForgotten(id, false));
        bannedAtMs.clear();
        remindedAtMs.clear();
        readmittedAtMs.clear();
    }
}
