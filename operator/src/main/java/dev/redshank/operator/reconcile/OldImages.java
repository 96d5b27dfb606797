package dev.redshank.operator.reconcile;

import dev.redshank.operator.resources.NodeContainer;
import dev.redshank.operator.topology.Seat;
import dev.redshank.operator.topology.Topology;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds out whether an image holds release 0.1, which refuses directives that later pods start with. A tag proves
 * nothing, so every image counts as new until one of its nodes shows otherwise.
 */
final class OldImages {
    private OldImages() {}

    /** The image to remember as old, or empty. */
    static String update(String remembered, Collection<PodFacts> pods, Topology topology) {
        Set<Seat> oldNodes = topology.nodes().stream()
                .filter(node -> node.vitals().software().isFirstRelease())
                .map(node -> node.pod().seat())
                .collect(Collectors.toSet());
        Optional<String> proven = pods.stream()
                .filter(pod -> oldNodes.contains(pod.seat()) || NodeContainer.tellsOfFirstRelease(pod.crashMessage()))
                .flatMap(pod -> pod.currentImage().stream())
                .findFirst();
        boolean retagged = !pods.isEmpty()
                && oldNodes.isEmpty()
                && topology.silentPods().isEmpty()
                && pods.stream().allMatch(pod -> pod.currentImage().equals(Optional.of(remembered)));
        return proven.orElse(retagged ? "" : remembered);
    }
}
