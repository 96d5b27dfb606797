package dev.redshank.cluster.topology;

import static java.util.Objects.requireNonNull;

import dev.redshank.common.slots.SlotSet;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Writes the line format that nodes.conf and CLUSTER NODES share. */
public final class NodesWriter {
    private final Topology topology;
    private final long unixOffsetMs;

    /** Adding {@code unixOffsetMs} to a monotonic time gives Unix time. */
    public NodesWriter(Topology topology, long unixOffsetMs) {
        this.topology = topology;
        this.unixOffsetMs = unixOffsetMs;
    }

    /** The whole of nodes.conf, as Redis 7.2 writes it. */
    public String file() {
        StringBuilder text = new StringBuilder();
        for (ClusterMember member : topology.members()) {
            String name = member.humanName().isEmpty() ? "" : ",nodename=" + member.humanName();
            NodeAddress address = member.address();
            NodeAddress plainFirst = topology.isTlsFirst()
                    ? new NodeAddress(address.ip(), address.otherPort(), address.busPort(), address.port())
                    : address;
            String fields = name + ",tls-port=" + plainFirst.otherPort() + ",shard-id=" + member.shardId();
            // Only claimed slots are written. After a restart, a slot that its owner has stopped claiming would look
            // like a claim under that owner's latest epoch.
            SlotSet claimed = topology.slots().claimedBy(member);
            text.append(line(member, plainFirst + "," + member.hostname() + fields, claimed))
                    .append('\n');
        }
        text.append("vars currentEpoch ").append(topology.currentEpoch());
        text.append(" lastVoteEpoch ").append(topology.lastVoteEpoch());
        // Redis skips pairs that it does not know, so it can still load this file.
        if (!topology.promised().equals(Ballot.NONE)) {
            text.append(" promised ").append(topology.promised());
        }
        if (topology.durableShard() != null) {
            text.append(" durable ").append(topology.durableShard());
        }
        if (topology.dataGeneration() > 0) {
            text.append(" dataGeneration ").append(topology.dataGeneration());
        }
        SlotSet given = topology.slots().migratedAway().all();
        text.append(given.isEmpty() ? "" : " givenAway " + SlotRanges.format(given));
        topology.forgotten().forEach(id -> text.append(" forgotten ").append(id));
        for (ClusterMember member : topology.members()) {
            member.external().ifPresent(address -> text.append(" external " + member.id() + "=" + address));
        }
        return text.append('\n').toString();
    }

    /** Whether two files differ only in what a restart forgets: the times of pings, the links and the suspicions. */
    public static boolean sameState(String file, String other) {
        return withoutContacts(file).equals(withoutContacts(other));
    }

    /** One line of CLUSTER NODES, without its newline. The location is its second field. */
    public String line(ClusterMember member, String location) {
        return line(member, location, member.slots());
    }

    private String line(ClusterMember member, String location, SlotSet slots) {
        Contact contact = member.contact();
        StringJoiner line = new StringJoiner(" ")
                .add(member.id().text())
                .add(location)
                .add(flags(member))
                .add(Objects.toString(member.primaryId(), "-"))
                .add(unixTime(contact.pingSentAtMs))
                .add(unixTime(contact.pongAtMs))
                .add(Long.toString(topology.primaryOrSelf(member).configEpoch()))
                .add(topology.isMyself(member) || contact.isConnected() ? "connected" : "disconnected");
        slots.ranges().forEach(range -> line.add(range.toString()));
        if (topology.isMyself(member)) {
            SortedMap<Integer, String> open = new TreeMap<>();
            addMoves(open, topology.slots().migrating(), "->-");
            addMoves(open, topology.slots().importing(), "-<-");
            open.values().forEach(line::add);
        }
        return line.toString();
    }

    private static List<String> withoutContacts(String file) {
        return file.lines()
                .map(line -> line.replace(",fail?", "")
                        .replaceFirst("^((?:\\S+ ){4})\\d+ \\d+ (\\d+) (?:dis)?connected", "$1$2"))
                .sorted()
                .toList();
    }

    private static void addMoves(SortedMap<Integer, String> open, SlotMoves moves, String arrow) {
        for (int slot : moves.slots()) {
            open.merge(
                    slot,
                    "[" + slot + arrow + requireNonNull(moves.peer(slot)).id() + "]",
                    (first, second) -> first + " " + second);
        }
    }

    private String flags(ClusterMember member) {
        StringJoiner flags = new StringJoiner(",");
        if (topology.isMyself(member)) {
            flags.add("myself");
        }
        flags.add(member.isPrimary() ? "master" : "slave");
        if (member.isFailedOrSuspected()) {
            flags.add(member.isFailed() ? "fail" : "fail?");
        }
        if (!member.address().isKnown() && !topology.isMyself(member)) {
            flags.add("noaddr");
        }
        if (member.isNoFailover()) {
            flags.add("nofailover");
        }
        return flags.toString();
    }

    private String unixTime(long monotonicMs) {
        return Long.toString(monotonicMs == Contact.NEVER ? 0 : monotonicMs + unixOffsetMs);
    }
}
