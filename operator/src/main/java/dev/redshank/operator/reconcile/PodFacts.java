package dev.redshank.operator.reconcile;

import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.NodeContainer;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Seat;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads what the planner and people need from a Kubernetes pod. */
record PodFacts(io.fabric8.kubernetes.api.model.Pod object) {
    private static final int LAST_WORDS_LINES = 4;

    static Pod missing(Names names, Seat seat) {
        String name = names.pod(seat);
        String trouble = "it does not exist yet; if this lasts, see the events of StatefulSet "
                + names.statefulSet(seat.shard());
        return new Pod(seat, name, names.hostname(name), "", "", Pod.State.STOPPED, false, trouble);
    }

    /** A pod that is not {@code seated} is beyond its StatefulSet's size, and about to be deleted. */
    Pod describe(Names names, Seat seat, boolean seated, String revision) {
        String name = object.getMetadata().getName();
        boolean leaving = !seated || object.isMarkedForDeletion();
        return new Pod(
                seat,
                name,
                names.hostname(name),
                text(object.getStatus().getPodIP()),
                text(object.getSpec().getNodeName()),
                leaving ? Pod.State.LEAVING : isRunning() ? Pod.State.RUNNING : Pod.State.STOPPED,
                seated && !revision.equals(object.getMetadata().getAnnotations().get(Names.REVISION_ANNOTATION)),
                trouble());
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

    private String trouble() {
        return lastExit()
                .map(exit ->
                        "it exited with code " + exit.getExitCode() + " (" + exit.getReason() + ") " + lastWords(exit))
                .or(() -> container()
                        .map(ContainerStatus::getState)
                        .map(ContainerState::getWaiting)
                        .map(waiting -> text(waiting.getReason()) + " " + text(waiting.getMessage())))
                .or(() -> object.getStatus().getConditions().stream()
                        .filter(condition -> "PodScheduled".equals(condition.getType()))
                        .findFirst()
                        .map(condition -> text(condition.getMessage())))
                .orElse("")
                .strip();
    }

    private static String lastWords(ContainerStateTerminated exit) {
        List<String> lines =
                text(exit.getMessage()).lines().filter(line -> !line.isBlank()).toList();
        return String.join(" ", lines.subList(Math.max(0, lines.size() - LAST_WORDS_LINES), lines.size()));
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
