package dev.redshank.common.nodes;

import dev.redshank.common.slots.SlotSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One line of a reply to CLUSTER NODES, as Redis, Valkey and Redshank write it.
 *
 * @param ip empty if the answering node does not know it
 * @param hostname empty if the node announces none
 * @param primaryId the id of the node that it replicates; null unless it is a replica
 * @param importing for each slot being imported, the id of the source; only the answering node's own line has any
 * @param migrating for each slot being migrated, the id of the target; only the answering node's own line has any
 */
public record ClusterNodesLine(
        String id,
        String ip,
        int port,
        String hostname,
        Set<String> flags,
        @Nullable String primaryId,
        long configEpoch,
        SlotSet slots,
        Map<Integer, String> importing,
        Map<Integer, String> migrating) {
    // An IPv6 address has no brackets, Redis 3 writes no bus port, and auxiliary fields may follow the hostname.
    private static final Pattern LINE =
            Pattern.compile("(?<id>\\S+) (?<ip>[^@ ]*):(?<port>\\d{1,5})(@\\d+(,(?<hostname>[^, ]*)\\S*)?)?"
                    + " (?<flags>\\S+) (?<primary>\\S+) \\S+ \\S+ (?<epoch>\\d+) \\S+(?<slots>.*)");
    private static final Pattern OPEN_SLOT = Pattern.compile("\\[(?<slot>\\d{1,5})-(?<direction>[<>])-(?<id>\\S+)]");

    /** Reads a whole reply. Malformed text is an {@link IllegalArgumentException}. */
    public static List<ClusterNodesLine> parseAll(String reply) {
        return reply.lines()
                .filter(line -> !line.isBlank())
                .map(ClusterNodesLine::parse)
                .toList();
    }

    /** Reads one line. Malformed text is an {@link IllegalArgumentException}. */
    public static ClusterNodesLine parse(String text) {
        Matcher line = LINE.matcher(text.strip());
        if (!line.matches()) {
            throw new IllegalArgumentException("not a line of CLUSTER NODES: " + text);
        }
        Set<String> flags = Set.copyOf(List.of(line.group("flags").split(",", -1)));
        List<String> fields = List.of(line.group("slots").split(" ", -1));
        return new ClusterNodesLine(
                line.group("id"),
                line.group("ip"),
                Integer.parseInt(line.group("port")),
                Objects.requireNonNullElse(line.group("hostname"), ""),
                flags,
                flags.contains("slave") ? line.group("primary") : null,
                Long.parseUnsignedLong(line.group("epoch")),
                SlotSet.parse(
                        fields.stream().filter(field -> !field.startsWith("[")).collect(Collectors.joining(","))),
                openSlots(fields, "<"),
                openSlots(fields, ">"));
    }

    public boolean isMyself() {
        return flags.contains("myself");
    }

    public boolean isHandshake() {
        return flags.contains("handshake");
    }

    public boolean hasNoAddress() {
        return flags.contains("noaddr");
    }

    /** Whether a majority of the primaries has found the node unreachable (FAIL). */
    public boolean hasFailed() {
        return flags.contains("fail");
    }

    /** Whether the answering node has found the node unreachable, and no majority has confirmed that (PFAIL). */
    public boolean isSuspected() {
        return flags.contains("fail?");
    }

    private static Map<Integer, String> openSlots(List<String> fields, String direction) {
        Map<Integer, String> open = new TreeMap<>();
        for (String field : fields) {
            Matcher mark = OPEN_SLOT.matcher(field);
            if (mark.matches() && mark.group("direction").equals(direction)) {
                int slot = Integer.parseInt(mark.group("slot"));
                if (slot >= SlotSet.SLOT_COUNT) {
                    throw new IllegalArgumentException("not a slot: " + slot);
                }
                open.put(slot, mark.group("id"));
            }
        }
        return Collections.unmodifiableMap(open);
    }
}
