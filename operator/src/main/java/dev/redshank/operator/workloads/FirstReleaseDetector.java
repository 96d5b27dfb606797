package dev.redshank.operator.workloads;

import dev.redshank.operator.resources.NodeContainer;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodIndex;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds out whether an image holds release 0.1, which refuses directives that later pods start with. A tag proves
 * nothing, so every image counts as new until one of its nodes shows otherwise.
 */
final class FirstReleaseDetector {
    private FirstReleaseDetector() {}

    /** The image to remember as old, or empty. */
    static String update(String remembered, Collection<ObservedPod> pods, ObservedTopology topology) {
        Set<PodIndex> oldNodes = topology.nodes().stream()
                .filter(node -> node.info().software().isFirstRelease())
                .map(node -> node.pod().index())
                .collect(Collectors.toSet());
        Optional<String> proven = pods.stream()
                .filter(pod -> oldNodes.contains(pod.index()) || NodeContainer.reportsFirstRelease(pod.crashMessage()))
                .flatMap(pod -> pod.currentImage().stream())
                .findFirst();
        boolean retagged = !pods.isEmpty()
                && oldNodes.isEmpty()
                && topology.unresponsivePods().isEmpty()
                && pods.stream().allMatch(pod -> pod.currentImage().equals(Optional.of(remembered)));
        return proven.orElse(retagged ? "" : remembered);
    }
}
