package dev.redshank.transfer.net;

import dev.redshank.transfer.report.MessageText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Who serves which slots, as one server sees it. A standalone server is one shard with every slot. */
public record SlotLayout(List<LayoutEntry> members) {
    static SlotLayout ofCluster(RespConnection link) throws IOException {
        List<LayoutEntry> members = new ArrayList<>();
        for (String line : link.call("CLUSTER", "NODES").text().strip().lines().toList()) {
            members.add(LayoutEntry.parse(line.strip(), link.address()));
        }
        return new SlotLayout(members);
    }

    static SlotLayout ofStandalone(RespConnection link) throws IOException {
        String id = link.address().toString();
        List<LayoutEntry> members = new ArrayList<>();
        members.add(new LayoutEntry(id, link.address(), true, false, null, LayoutEntry.allSlots(), Map.of()));
        for (ServerAddress replica : link.info("replication").replicas()) {
            members.add(new LayoutEntry(replica.toString(), replica, false, false, id, new BitSet(), Map.of()));
        }
        return new SlotLayout(members);
    }

    /** The members that have slots, in the order of their first slot. */
    public List<LayoutEntry> primaries() {
        return members.stream()
                .filter(member -> !member.slots().isEmpty())
                .sorted(Comparator.comparingInt(member -> member.slots().nextSetBit(0)))
                .toList();
    }

    public List<LayoutEntry> replicasOf(LayoutEntry primary) {
        return members.stream()
                .filter(member -> primary.id().equals(member.primaryId()) && !member.failed())
                .toList();
    }

    public LayoutEntry myself() throws IOException {
        return find(LayoutEntry::myself, "a server does not list itself");
    }

    public LayoutEntry ownerOf(int slot) throws IOException {
        return find(member -> member.slots().get(slot), "no node serves slot " + slot);
    }

    /** The primary of the shard that this node is in. */
    public LayoutEntry primaryOf(String id) throws IOException {
        LayoutEntry member = find(other -> other.id().equals(id), "node " + id + " is unknown");
        return member.primaryId() == null
                ? member
                : find(other -> other.id().equals(member.primaryId()), "the primary of node " + id + " is unknown");
    }

    public SlotLayout requireAllSlots() throws IOException {
        BitSet missing = LayoutEntry.allSlots();
        members.forEach(member -> missing.andNot(member.slots()));
        if (!missing.isEmpty()) {
            throw new IOException("no node serves " + MessageText.slots(missing));
        }
        return this;
    }

    private LayoutEntry find(Predicate<LayoutEntry> wanted, String otherwise) throws IOException {
        return members.stream().filter(wanted).findFirst().orElseThrow(() -> new IOException(otherwise));
    }
}
