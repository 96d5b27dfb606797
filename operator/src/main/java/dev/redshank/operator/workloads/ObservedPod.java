package dev.redshank.operator.workloads;

import dev.redshank.api.NetworkSpec;
import dev.redshank.operator.resources.NodeContainer;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.Scheduling;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.WorkerNode;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateRunning;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.HostIP;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.PodIP;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what the planner and people need from a Kubernetes pod.
 *
 * @param template the StatefulSet's current template; null if the pod's ordinal is beyond the replica count, so that it
 *     is about to be deleted
 */
record ObservedPod(
        PodIndex index,
        io.fabric8.kubernetes.api.model.Pod object,
        WorkerNodeCache.Worker worker,
        @Nullable PodTemplateSpec template) {
    private static final int LOG_TAIL_LINES = 4;

    /** The scheduler's messages, before and since Kubernetes 1.33, for a worker node that a bound volume rules out. */
    private static final List<String> VOLUME_CONFLICT =
            List.of("volume node affinity conflict", "PersistentVolume's node affinity");

    PodState.Phase state() {
        if (template == null || object.isMarkedForDeletion()) {
            return PodState.Phase.TERMINATING;
        }
        return isRunning() ? PodState.Phase.RUNNING : PodState.Phase.STOPPED;
    }

    /**
     * The pod's worker node. If its Node object gives us no zone, the pod's label does, which newer releases of
     * Kubernetes copy from the Node when they schedule the pod.
     */
    WorkerNode host() {
        WorkerNode host = worker.host();
        String labelled = object.getMetadata().getLabels().getOrDefault(Scheduling.ZONE_KEY, "");
        return host.zone().isEmpty() && !host.equals(WorkerNode.NONE)
                ? new WorkerNode(host.name(), labelled, host.state())
                : host;
    }

    boolean isOutdated() {
        return template != null && !Objects.equals(revision(template.getMetadata()), revision(object.getMetadata()));
    }

    /** The second annotation is the one that {@code kubectl rollout restart} puts on the template. */
    private static List<String> revision(ObjectMeta metadata) {
        return Stream.of(ResourceNames.REVISION_ANNOTATION, "kubectl.kubernetes.io/restartedAt")
                .map(key -> metadata.getAnnotations().getOrDefault(key, ""))
                .toList();
    }

    /**
     * The server's image, or empty if the pod is outdated. It is read from the template, because an admission webhook
     * may rewrite the pod's.
     */
    Optional<String> currentImage() {
        if (template == null || isOutdated()) {
            return Optional.empty();
        }
        return template.getSpec().getContainers().stream()
                .filter(container -> NodeContainer.NAME.equals(container.getName()))
                .map(Container::getImage)
                .findFirst();
    }

    /** The pod's IP address, or empty if it has none of that family. */
    String ip(NetworkSpec.@Nullable IpFamily family) {
        return first(family, object.getStatus().getPodIPs().stream().map(PodIP::getIp));
    }

    /** The address at which the pod's worker node takes NodePort traffic: a public one if there is one. */
    String workerAddress(NetworkSpec.@Nullable IpFamily family) {
        return first(
                family,
                Stream.concat(
                        worker.externalIps().stream(),
                        object.getStatus().getHostIPs().stream().map(HostIP::getIp)));
    }

    private static String first(NetworkSpec.@Nullable IpFamily family, Stream<String> ips) {
        return ips.filter(ip -> family == null || ip.contains(":") == (family == NetworkSpec.IpFamily.IPv6))
                .findFirst()
                .orElse("");
    }

    boolean startedAfter(Instant time) {
        return container()
                .map(ContainerStatus::getState)
                .map(ContainerState::getRunning)
                .map(ContainerStateRunning::getStartedAt)
                .filter(start -> Instant.parse(start).isAfter(time))
                .isPresent();
    }

    boolean isStrandedSince(Instant time) {
        return scheduling()
                .filter(condition -> "False".equals(condition.getStatus()))
                .filter(condition -> VOLUME_CONFLICT.stream().anyMatch(text(condition.getMessage())::contains))
                .filter(condition ->
                        Instant.parse(condition.getLastTransitionTime()).isBefore(time))
                .isPresent();
    }

    /** The end of the server's log, if it has crashed and not started again. */
    String crashMessage() {
        return isRunning() ? "" : lastExit().map(ObservedPod::logTail).orElse("");
    }

    boolean isReady() {
        return container()
                .filter(status -> Boolean.TRUE.equals(status.getReady()))
                .isPresent();
    }

    boolean hasCrashed() {
        return !isRunning() && lastExit().isPresent();
    }

    private boolean isRunning() {
        return object.getStatus().getPodIP() != null
                && container()
                        .map(ContainerStatus::getState)
                        .map(ContainerState::getRunning)
                        .isPresent();
    }

    String problem() {
        return lastExit()
                .map(exit ->
                        "it exited with code " + exit.getExitCode() + " (" + exit.getReason() + ") " + logTail(exit))
                .or(() -> container()
                        .map(ContainerStatus::getState)
                        .map(ContainerState::getWaiting)
                        .map(waiting -> text(waiting.getReason()) + " " + text(waiting.getMessage())))
                .or(() -> scheduling().map(condition -> text(condition.getMessage())))
                .orElse("")
                .strip();
    }

    private Optional<PodCondition> scheduling() {
        return object.getStatus().getConditions().stream()
                .filter(condition -> "PodScheduled".equals(condition.getType()))
                .findFirst();
    }

    private static String logTail(ContainerStateTerminated exit) {
        List<String> lines =
                text(exit.getMessage()).lines().filter(line -> !line.isBlank()).toList();
        return String.join(" ", lines.subList(Math.max(0, lines.size() - LOG_TAIL_LINES), lines.size()));
    }

    private Optional<ContainerStateTerminated> lastExit() {
        return container()
                .map(ContainerStatus::getState)
                .map(ContainerState::getTerminated)
                .or(() -> container().map(ContainerStatus::getLastState).map(ContainerState::getTerminated));
    }

    private Optional<ContainerStatus> container() {
        return object.getStatus().getContainerStatuses().stream()
                .filter(status -> NodeContainer.NAME.equals(status.getName()))
                .findFirst();
    }

    private static String text(@Nullable String text) {
        return Objects.requireNonNullElse(text, "");
    }
}
