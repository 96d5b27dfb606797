package dev.redshank.cluster.slots;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.MigratedSlots;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.SlotMoves;
import dev.redshank.cluster.topology.SlotRanges;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What a primary tells its replicas about the slots in {@code scope}: which are migrating or importing, with the node
 * at the other end, and which the shard has given away, so that any keys they have at this point are stale. The other
 * slots in the scope have no open move.
 */
public record SlotStates(SlotSet scope, Map<Integer, NodeId> migrating, Map<Integer, NodeId> importing, SlotSet stale) {
    public static final SlotSet ALL_SLOTS = SlotSet.range(0, SlotSet.SLOT_COUNT - 1);
    public static final SlotStates ALL_CLOSED =
            new SlotStates(ALL_SLOTS, Map.of(), Map.of(), SlotSet.copyOf(new BitSet()));

    private static final Pattern WORD = Pattern.compile("([a-z]+):?(\\w*)=(.*)");
    private static final Pattern VALKEY_MARK = Pattern.compile("(\\d+)([<>])(\\w+)");

    public static SlotStates of(SlotTable slots, SlotSet scope, IntPredicate hasKeys) {
        MigratedSlots migrated = slots.migratedAway();
        IntStream emptied = Arrays.stream(migrated.all().toArray()).filter(hasKeys.negate());
        SlotSet stale =
                SlotSet.of(IntStream.concat(migrated.stale().stream(), emptied).filter(scope::contains));
        return new SlotStates(scope, peers(slots.migrating(), scope), peers(slots.importing(), scope), stale);
    }

    /** Reads {@link #text}, or throws {@link IllegalArgumentException}. Words of later releases are skipped. */
    public static SlotStates parse(String text) {
        Map<String, SlotSet> sets = new HashMap<>();
        Map<Integer, NodeId> migrating = new HashMap<>();
        Map<Integer, NodeId> importing = new HashMap<>();
        for (String word : text.split(" ", -1)) {
            Matcher parts = WORD.matcher(word);
            switch (parts.matches() ? parts.group(1) : "") {
                case "scope", "stale" -> sets.put(parts.group(1), SlotRanges.parse(parts.group(3)));
                case "migrating" -> putAll(migrating, parts.group(3), parts.group(2));
                case "importing" -> putAll(importing, parts.group(3), parts.group(2));
                default -> {}
            }
        }
        SlotSet scope = sets.get("scope");
        if (scope == null) {
            throw new IllegalArgumentException("they do not say which slots they are about");
        }
        return new SlotStates(scope, migrating, importing, sets.getOrDefault("stale", ALL_CLOSED.stale));
    }

    /** Reads the open slots in a snapshot of Valkey's, or throws {@link IllegalArgumentException}. */
    public static SlotStates parseValkey(String text) {
        Map<Integer, NodeId> migrating = new HashMap<>();
        Map<Integer, NodeId> importing = new HashMap<>();
        for (Matcher mark = VALKEY_MARK.matcher(text); mark.find(); ) {
            putAll(mark.group(2).equals(">") ? migrating : importing, mark.group(1), mark.group(3));
        }
        return new SlotStates(ALL_SLOTS, migrating, importing, ALL_CLOSED.stale);
    }

    /** Such as {@code scope=0-16383 stale=7 migrating:<id>=8-9,12}. */
    public String text() {
        StringJoiner text = new StringJoiner(" ").add("scope=" + SlotRanges.format(scope));
        if (!stale.isEmpty()) {
            text.add("stale=" + SlotRanges.format(stale));
        }
        addWords(text, "migrating", migrating);
        addWords(text, "importing", importing);
        return text.toString();
    }

    /**
     * Applies the states on a replica. They are not checked against its view of the cluster, because that view can be
     * ahead of the replication stream or behind it.
     */
    public void applyTo(Topology topology) {
        SlotTable slots = topology.slots();
        slots.migrating().setAll(scope, migrating, topology);
        slots.importing().setAll(scope, importing, topology);
        slots.migratedAway().clearLoaded(scope);
        Arrays.stream(stale.minus(topology.primaryOrSelf(topology.myself()).slots())
                        .toArray())
                .forEach(slots.migratedAway()::markStale);
    }

    private static Map<Integer, NodeId> peers(SlotMoves moves, SlotSet scope) {
        Map<Integer, NodeId> peers = new HashMap<>();
        for (int slot : moves.slots()) {
            ClusterMember peer = moves.peer(slot);
            if (peer != null && scope.contains(slot)) {
                peers.put(slot, peer.id());
            }
        }
        return peers;
    }

    private static void putAll(Map<Integer, NodeId> peers, String ranges, String id) {
        NodeId peer = new NodeId(id);
        Arrays.stream(SlotRanges.parse(ranges).toArray()).forEach(slot -> peers.put(slot, peer));
    }

    private static void addWords(StringJoiner text, String direction, Map<Integer, NodeId> peers) {
        Map<NodeId, BitSet> byPeer = new TreeMap<>();
        peers.forEach(
                (slot, peer) -> byPeer.computeIfAbsent(peer, _ -> new BitSet()).set(slot));
        byPeer.forEach(
                (peer, slots) -> text.add(direction + ":" + peer + "=" + SlotRanges.format(SlotSet.copyOf(slots))));
    }
}
