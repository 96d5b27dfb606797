package dev.redshank.simulation;

import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.PodState;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Checks inside the nodes what the operator has left, so that its own view of them is not taken on trust. */
record EndStateChecker(Pods pods, Keys keys, ObservedLists observed) {
    void checkShape(ManagedSpec spec) {
        List<Member> members = pods.members();
        Violation.check(
                members.size() == spec.shards() * (1 + spec.replicas()), () -> members.size() + " nodes have volumes");
        Violation.check(pods.inventory().pods().stream().noneMatch(PodState::outdated), () -> "a pod is outdated");
        for (int shard = 0; shard < spec.shards(); shard++) {
            checkShard(spec, shard);
        }
    }

    /** Whether each list is whole on as many members as a shard has, and on no other. */
    boolean haveEqualCopies(ManagedSpec spec) {
        return keys.lists().stream().allMatch(key -> {
            List<List<String>> copies = copiesOf(key);
            return copies.size() == 1 + spec.replicas() && Set.copyOf(copies).size() == 1;
        });
    }

    void checkEveryCopy() {
        keys.lists().forEach(key -> copiesOf(key).forEach(copy -> observed.observeFinal(key, copy)));
    }

    /** A cluster that waits for a person must still have every write somewhere. */
    void checkSomeCopy() {
        for (String key : keys.lists()) {
            int length = observed.length(key);
            boolean isKept = length == 0
                    || copiesOf(key).stream()
                            .anyMatch(copy -> copy.size() >= length
                                    && copy.get(length - 1).equals(observed.elementAt(key, length - 1)));
            Violation.check(isKept, () -> "no member has all " + length + " elements of " + key);
        }
    }

    private void checkShard(ManagedSpec spec, int shard) {
        List<Member> members = pods.members().stream()
                .filter(member -> member.shard() == shard)
                .toList();
        List<Member> primaries = members.stream().filter(Member::isPrimary).toList();
        Violation.check(primaries.size() == 1, () -> "shard " + shard + " has " + primaries.size() + " primaries");
        Member primary = primaries.getFirst();
        int slots = primary.topology().myself().slotCount();
        Violation.check(
                Math.abs(slots - SlotSet.SLOT_COUNT / spec.shards()) <= 1,
                () -> "shard " + shard + " has " + slots + " slots");
        Quorum quorum = primary.leadership().copy().quorums().getLast();
        Violation.check(
                quorum.replicas() == spec.syncReplicas() && quorum.hasZones() == (spec.zones() > 1),
                () -> "shard " + shard + " has the quorum " + quorum);
        for (Member member : members) {
            Topology topology = member.topology();
            Violation.check(
                    topology.primaryOrSelf(topology.myself()).id().equals(primary.id()),
                    () -> member.node().ip() + " does not follow its shard's primary");
        }
    }

    private List<List<String>> copiesOf(String key) {
        List<List<String>> copies = new ArrayList<>();
        for (Member member : pods.members()) {
            List<String> elements = new ArrayList<>();
            if (member.isUp()
                    && member.readList(key, list -> {
                        if (list != null) {
                            list.forEach(element -> elements.add(element.toString()));
                        }
                        return list != null;
                    })) {
                copies.add(elements);
            }
        }
        return copies;
    }
}
