package dev.redshank.operator.topology;

import dev.redshank.common.slots.SlotSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides who owns each slot by the rule that the nodes themselves apply: the highest config epoch wins. */
final class SlotOwners {
    private SlotOwners() {}

    /**
     * Returns the slots by node id. A node that answered is taken at its own word; for any other, its peers' views
     * count.
     */
    static Map<String, SlotSet> resolve(List<ServerState> nodes) {
        Set<String> answering = nodes.stream().map(ServerState::id).collect(Collectors.toSet());
        Stream<PeerView> selfClaimed = nodes.stream().map(node -> node.view().self());
        Stream<PeerView> reported = nodes.stream()
                .flatMap(node -> node.view().peers().values().stream())
                .filter(peer -> !answering.contains(peer.id()));
        List<PeerView> claims = Stream.concat(selfClaimed, reported)
                .sorted(Comparator.comparingLong(PeerView::epoch).reversed())
                .toList();

        Map<String, SlotSet> owned = new TreeMap<>();
        SlotSet free = SlotSet.ALL;
        for (PeerView claim : claims) {
            SlotSet won = claim.slots().intersection(free);
            if (!won.isEmpty()) {
                owned.merge(claim.id(), won, SlotSet::plus);
                free = free.minus(won);
            }
        }
        return Collections.unmodifiableMap(owned);
    }
}
