package dev.redshank.operator.topology;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides who owns each slot by the rule that the nodes themselves apply: the highest config epoch wins. */
final class Ownership {
    private Ownership() {}

    /**
     * Returns the slots by node id. A node that answered is taken at its own word; for any other, its peers' views
     * count.
     */
    static Map<String, Slots> resolve(List<Node> nodes) {
        Set<String> answering = nodes.stream().map(Node::id).collect(Collectors.toSet());
        Stream<Peer> firstHand = nodes.stream().map(node -> node.view().self());
        Stream<Peer> hearsay = nodes.stream()
                .flatMap(node -> node.view().peers().values().stream())
                .filter(peer -> !answering.contains(peer.id()));
        List<Peer> claims = Stream.concat(firstHand, hearsay)
                .sorted(Comparator.comparingLong(Peer::epoch).reversed())
                .toList();

        Map<String, Slots> owned = new TreeMap<>();
        Slots free = Slots.ALL;
        for (Peer claim : claims) {
            Slots won = claim.slots().within(free);
            if (!won.isEmpty()) {
                owned.merge(claim.id(), won, Slots::plus);
                free = free.minus(won);
            }
        }
        return Collections.unmodifiableMap(owned);
    }
}
