package dev.redshank.transfer.net;

import dev.redshank.transfer.report.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Who serves which slots, as one server sees it. A standalone server is one shard with every slot. */
public record Layout(List<Member> members) {
    static Layout ofCluster(Link link) throws IOException {
        List<Member> members = new ArrayList<>();
        for (String line : link.call("CLUSTER", "NODES").text().strip().lines().toList()) {
            members.add(Member.parse(line.strip(), link.address()));
        }
        return new Layout(members);
    }

    static Layout ofStandalone(Link link) throws IOException {
        String id = link.address().toString();
        List<Member> members = new ArrayList<>();
        members.add(new Member(id, link.address(), true, false, null, Member.allSlots(), Map.of()));
        for (Address replica : link.info("replication").replicas()) {
            members.add(new Member(replica.toString(), replica, false, false, id, new BitSet(), Map.of()));
        }
        return new Layout(members);
    }

    /** The members that have slots, in the order of their first slot. */
    public List<Member> primaries() {
        return members.stream()
                .filter(member -> !member.slots().isEmpty())
                .sorted(Comparator.comparingInt(member -> member.slots().nextSetBit(0)))
                .toList();
    }

    public List<Member> replicasOf(Member primary) {
        return members.stream()
                .filter(member -> primary.id().equals(member.primaryId()) && !member.failed())
                .toList();
    }

    public Member myself() throws IOException {
        return find(Member::myself, "a server does not list itself");
    }

    public Member ownerOf(int slot) throws IOException {
        return find(member -> member.slots().get(slot), "no node serves slot " + slot);
    }

    /** The primary of the shard that this node is in. */
    public Member primaryOf(String id) throws IOException {
        Member member = find(other -> other.id().equals(id), "node " + id + " is unknown");
        return member.primaryId() == null
                ? member
                : find(other -> other.id().equals(member.primaryId()), "the primary of node " + id + " is unknown");
    }

    public Layout requireAllSlots() throws IOException {
        BitSet missing = Member.allSlots();
        members.forEach(member -> missing.andNot(member.slots()));
        if (!missing.isEmpty()) {
            throw new IOException("no node serves " + Words.slots(missing));
        }
        return this;
    }

    private Member find(Predicate<Member> wanted, String otherwise) throws IOException {
        return members.stream().filter(wanted).findFirst().orElseThrow(() -> new IOException(otherwise));
    }
}
