package dev.redshank.operator.nodes;

import dev.redshank.common.nodes.ClusterNodesLine;
import dev.redshank.operator.topology.DurabilityInfo;
import dev.redshank.operator.topology.NodeInfo;
import dev.redshank.operator.topology.NodeView;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.SyncRefusal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the text of CLUSTER NODES and INFO. Malformed text is an {@link IllegalArgumentException}. */
final class NodeReplies {
    private static final Pattern KEYS = Pattern.compile("keys=(\\d+)");

    private NodeReplies() {}

    static NodeView view(String clusterNodes) {
        ClusterNodesLine myself = null;
        Map<String, PeerView> peers = new TreeMap<>();
        Set<String> handshakes = new HashSet<>();
        for (ClusterNodesLine line : ClusterNodesLine.parseAll(clusterNodes)) {
            if (line.isMyself()) {
                myself = line;
            } else if (line.isHandshake()) {
                handshakes.add(line.ip());
            } else {
                peers.put(line.id(), peer(line));
            }
        }
        if (myself == null) {
            throw new IllegalArgumentException("CLUSTER NODES has no line for the node itself");
        }
        // A replica may mirror its primary's importing and migrating marks, but they mean nothing until it is promoted.
        boolean primary = myself.primaryId() == null;
        return new NodeView(
                peer(myself),
                myself.hostname(),
                peers,
                handshakes,
                primary ? myself.importing() : Map.of(),
                primary ? myself.migrating() : Map.of());
    }

    private static PeerView peer(ClusterNodesLine line) {
        return new PeerView(
                line.id(),
                line.hasNoAddress() ? "" : line.ip(),
                line.primaryId(),
                line.configEpoch(),
                line.slots(),
                line.hasFailed() || line.isSuspected());
    }

    /** Reads the lines of INFO and CLUSTER INFO together. */
    static NodeInfo info(String info) {
        Map<String, String> fields = new HashMap<>();
        info.lines()
                .map(line -> line.split(":", 2))
                .filter(pair -> pair.length == 2)
                .forEach(pair -> fields.put(pair[0], pair[1]));
        Matcher keys = KEYS.matcher(fields.getOrDefault("db0", ""));
        return new NodeInfo(
                required(fields, "run_id"),
                new NodeInfo.Software(
                        fields.getOrDefault("redshank_version", ""),
                        Stream.ofNullable(fields.get("cluster_links_unproved"))
                                .mapToInt(Integer::parseInt)
                                .findAny()),
                required(fields, "cluster_state").equals("ok"),
                link(fields),
                Long.parseLong(fields.getOrDefault("master_link_down_since_seconds", "0")),
                refusal(fields),
                Long.parseLong(fields.getOrDefault("slave_repl_offset", "0")),
                keys.find() ? Long.parseLong(keys.group(1)) : 0,
                Long.parseLong(required(fields, "used_memory"))
                        - Long.parseLong(fields.getOrDefault("mem_not_counted_for_evict", "0")),
                Long.parseLong(required(fields, "maxmemory")),
                durability(fields),
                Optional.ofNullable(fields.get("cluster_lease_clock"))
                        .map(clock -> new NodeInfo.Lease(
                                Long.parseLong(clock), Long.parseLong(required(fields, "cluster_lease_left_ms")))),
                // Valkey has this field too, but no sync-replicas-zones.
                Optional.ofNullable(fields.get("availability_zone"))
                        .filter(_ -> fields.containsKey("redshank_version")));
    }

    private static SyncRefusal refusal(Map<String, String> fields) {
        SyncRefusal.Cause cause = switch (fields.getOrDefault("master_sync_refusal", "none")) {
            case "source_behind" -> SyncRefusal.Cause.SOURCE_BEHIND;
            case "apply_failed" -> SyncRefusal.Cause.APPLY_FAILED;
            default -> SyncRefusal.Cause.NONE;
        };
        return new SyncRefusal(cause, fields.getOrDefault("master_sync_failed_command", ""));
    }

    private static DurabilityInfo durability(Map<String, String> fields) {
        String term = fields.get("sync_replicas_term");
        if (term == null) {
            return DurabilityInfo.OFF;
        }
        return new DurabilityInfo(
                required(fields, "sync_replicas_state"),
                Long.parseLong(term.split("-", 2)[0]),
                required(fields, "sync_replicas_vouches").equals("1"),
                Stream.of(required(fields, "sync_replicas_quorums").split(" ", -1))
                        .filter(text -> !text.isEmpty())
                        .map(NodeReplies::quorum)
                        .toList());
    }

    /** Reads {@code N,id,id}. A quorum that needs two zones ends in a slash and a letter or a dash for each member. */
    private static DurabilityInfo.Quorum quorum(String text) {
        String[] parts = text.split("/", 2);
        List<String> words = List.of(parts[0].split(",", -1));
        List<String> members = words.subList(1, words.size());
        boolean twoZones = parts.length == 2;
        String letters = twoZones ? parts[1] : "-".repeat(members.size());
        if (letters.length() != members.size()) {
            throw new IllegalArgumentException("not a quorum: " + text);
        }
        Map<String, Character> zoneByMember = new HashMap<>();
        for (int i = 0; i < members.size(); i++) {
            if (letters.charAt(i) != '-') {
                zoneByMember.put(members.get(i), letters.charAt(i));
            }
        }
        return new DurabilityInfo.Quorum(
                Integer.parseInt(words.getFirst()), Set.copyOf(members), twoZones ? 2 : 1, Map.copyOf(zoneByMember));
    }

    private static NodeInfo.Link link(Map<String, String> fields) {
        if ("up".equals(fields.get("master_link_status"))) {
            return NodeInfo.Link.UP;
        }
        boolean wasUp =
                !fields.getOrDefault("master_link_down_since_seconds", "-1").equals("-1");
        return wasUp ? NodeInfo.Link.DOWN : NodeInfo.Link.NEVER_UP;
    }

    private static String required(Map<String, String> fields, String name) {
        String value = fields.get(name);
        if (value == null) {
            throw new IllegalArgumentException("INFO has no " + name);
        }
        return value;
    }
}
