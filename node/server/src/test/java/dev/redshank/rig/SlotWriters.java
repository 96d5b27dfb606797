package dev.redshank.rig;

import static dev.redshank.rig.ClusterViews.isPrimary;
import static dev.redshank.rig.ClusterViews.myself;
import static dev.redshank.rig.ClusterViews.owns;
import static dev.redshank.rig.ClusterViews.shardOwns;
import static dev.redshank.rig.ClusterViews.topology;
import static dev.redshank.rig.SlotKeys.keyOf;
import static dev.redshank.rig.SlotKeys.keysIn;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Clients that keep writing new keys to a few slots, on every node that believes it owns one, and remember which were
 * acknowledged. They write whenever the rig's time passes.
 */
public final class SlotWriters {
    /** When a key counts as acknowledged. */
    public enum Acknowledgement {
        /** When SET answers, as durable mode promises. */
        BY_REPLY,
        /** When WAIT has counted every replica that the primary does not hold to have failed. */
        BY_LIVE_REPLICAS
    }

    private static final int WAIT_TIMEOUT_MS = 500;

    private record Write(int slot, String key) {}

    private final Rig rig;
    private final List<RigNode> nodes;
    private final Acknowledgement acknowledgement;
    private final Map<Integer, String> tags = new TreeMap<>();
    private final Map<Integer, Set<String>> acknowledged = new TreeMap<>();
    private final Map<RigNode, Writer> writers = new HashMap<>();
    private long intervalMs = 50;
    private int writeCount;
    private boolean stopped;

    public SlotWriters(Rig rig, List<RigNode> nodes, Acknowledgement acknowledgement, int... slots) {
        this.rig = rig;
        this.nodes = nodes;
        this.acknowledgement = acknowledgement;
        for (int slot : slots) {
            tags.put(slot, keyOf(slot));
            acknowledged.put(slot, new TreeSet<>());
        }
        writeAndRepeat();
    }

    /** How often each owner is sent a write, unless its last one is unanswered. */
    public void setInterval(long milliseconds) {
        intervalMs = milliseconds;
    }

    public void stop() {
        stopped = true;
    }

    public int acknowledgedCount(int slot) {
        return acknowledged.get(slot).size();
    }

    /** Waits until every slot has acknowledged a write that was sent after this call. */
    public void awaitWrites() {
        Map<Integer, Integer> before = new TreeMap<>();
        tags.keySet().forEach(slot -> before.put(slot, acknowledgedCount(slot)));
        before.forEach((slot, count) -> rig.await("writes to slot " + slot, () -> acknowledgedCount(slot) > count + 1));
    }

    /** The first running member that lacks acknowledged keys of its shard. */
    public Optional<String> loss() {
        for (RigNode node : running()) {
            for (int slot : tags.keySet()) {
                Set<String> missing = new TreeSet<>(acknowledged.get(slot));
                if (shardOwns(node, slot) && !keysIn(node, slot).containsAll(missing)) {
                    missing.removeAll(keysIn(node, slot));
                    return Optional.of(node.port() + " lacks the keys " + missing + " of slot " + slot);
                }
            }
        }
        return Optional.empty();
    }

    /** The first running node that still has keys of another shard's slot. */
    public Optional<String> leftover() {
        return running().stream()
                .flatMap(node -> tags.keySet().stream()
                        .filter(slot ->
                                !shardOwns(node, slot) && !keysIn(node, slot).isEmpty())
                        .map(slot -> node.port() + " keeps keys of slot " + slot))
                .findFirst();
    }

    private List<RigNode> running() {
        return nodes.stream().filter(node -> node.isRunning() && !node.isBusy()).toList();
    }

    private void writeAndRepeat() {
        if (stopped) {
            return;
        }
        for (RigNode node : running()) {
            List<Integer> owned =
                    tags.keySet().stream().filter(slot -> owns(node, slot)).toList();
            if (!owned.isEmpty()) {
                writers.compute(node, (_, old) -> old == null || old.client.isClosed() ? new Writer(node) : old)
                        .writeToNextOf(owned);
            }
        }
        rig.after(intervalMs, this::writeAndRepeat);
    }

    /** One connection, with one write at a time. */
    private final class Writer {
        private final RigNode node;
        private final RigClient client;
        private Write pending;
        private int turn;

        Writer(RigNode node) {
            this.node = node;
            this.client = node.connect().onEvent(this::readReplies);
        }

        void writeToNextOf(List<Integer> slots) {
            if (pending == null) {
                int slot = slots.get(turn++ % slots.size());
                pending = new Write(slot, tags.get(slot) + writeCount++);
                client.send("SET " + pending.key() + " v");
            }
        }

        private void readReplies() {
            while (client.hasReply()) {
                Object reply = client.receive();
                if (reply.equals("OK") && acknowledgement == Acknowledgement.BY_LIVE_REPLICAS) {
                    if (!node.isRunning() || client.isClosed()) {
                        return;
                    }
                    client.send("WAIT " + liveReplicas() + " " + WAIT_TIMEOUT_MS);
                    continue;
                }
                if (reply.equals("OK") || (reply instanceof Long count && isEveryLiveReplica(count))) {
                    acknowledged.get(pending.slot()).add(pending.key());
                }
                pending = null;
            }
        }

        private boolean isEveryLiveReplica(long count) {
            return node.isRunning() && isPrimary(node) && count >= liveReplicas();
        }

        private long liveReplicas() {
            return topology(node).replicasOf(myself(node)).stream()
                    .filter(replica -> !replica.isFailed())
                    .count();
        }
    }
}
