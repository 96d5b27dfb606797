package dev.redshank.operator.status;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.redshank.api.RedisClusterBackupStatus;
import dev.redshank.api.TransferStatus;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobCondition;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a Job, its newest pod and the end of that pod's log into a status. Only the pod's exit makes it final. */
public final class TransferReport {
    /** The tool's exit status when it has finished, but lists some data as not carried over. */
    private static final int DONE_WITH_PROBLEMS = 3;

    private static final String CONTAINER = "transfer";
    private static final String BACKUPS = "backups";
    private static final KubernetesSerialization JSON = new KubernetesSerialization();

    private TransferReport() {}

    public static TransferStatus of(Job job, Optional<Pod> pod, String log) {
        Optional<TransferStatus> logged = lastLineOf(log).map(TransferReport::statusOf);
        TransferStatus last = logged.orElse(TransferStatus.pending("Starting Job "
                + job.getMetadata().getName() + (pod.isEmpty() ? "; if this lasts, see its events" : "")));
        Optional<ContainerState> state = pod.flatMap(TransferReport::toolState);
        Optional<ContainerStateTerminated> exit = state.map(ContainerState::getTerminated);
        boolean outlived = pod.filter(TransferReport::outlivesTool).isPresent();
        if (condition(job, "Complete").isPresent()
                || (outlived && last.completed())
                || exit.filter(end -> end.getExitCode() == DONE_WITH_PROBLEMS && last.completed())
                        .isPresent()) {
            return last.with(
                    TransferStatus.COMPLETED, last.completed() ? last.message() : "The Job succeeded; its log is gone");
        }
        Optional<JobCondition> failed = condition(job, "Failed");
        if (failed.isPresent() || outlived) {
            String cause = last.failed()
                    ? last.message()
                    : exit.map(TransferReport::describe)
                            .orElse("The Job failed: "
                                    + failed.map(JobCondition::getMessage).orElse(""));
            return last.with(TransferStatus.FAILED, Conditions.shorten(cause));
        }
        if (last.completed() || last.failed()) {
            return last.with("Waiting", last.failed() ? "An attempt failed: " + last.message() : "The Job is ending");
        }
        return logged.or(() -> pod.flatMap(found -> obstacle(found, state)).map(TransferStatus::pending))
                .orElse(last);
    }

    /** Whether the tool has ended and a sidecar has not, which keeps the Job from ending. */
    public static boolean outlivesTool(Pod pod) {
        return toolState(pod).map(ContainerState::getTerminated).isPresent()
                && pod.getStatus().getContainerStatuses().stream()
                        .anyMatch(container -> container.getState().getRunning() != null);
    }

    public static boolean hasEnded(Job job) {
        return condition(job, "Complete").or(() -> condition(job, "Failed")).isPresent();
    }

    /** The backups that the tool listed when it ended. */
    public static List<RedisClusterBackupStatus.Stored> backupsIn(String log) {
        return lastLineOf(log).stream()
                .flatMap(line -> line.path(BACKUPS).valueStream())
                .map(backup -> JSON.convertValue(backup, RedisClusterBackupStatus.Stored.class))
                .toList();
    }

    private static Optional<ContainerState> toolState(Pod pod) {
        return pod.getStatus().getContainerStatuses().stream()
                .filter(container -> CONTAINER.equals(container.getName()))
                .findFirst()
                .map(ContainerStatus::getState);
    }

    private static Optional<JobCondition> condition(Job job, String type) {
        return Stream.ofNullable(job.getStatus())
                .flatMap(status -> status.getConditions().stream())
                .filter(condition -> type.equals(condition.getType()) && "True".equals(condition.getStatus()))
                .findFirst();
    }

    private static String describe(ContainerStateTerminated exit) {
        return "The pod ended with status " + exit.getExitCode() + " (" + exit.getReason() + ")"
                + (exit.getMessage() == null ? "" : ": " + exit.getMessage().strip());
    }

    /** Says why the pod has not started, such as a missing volume, Secret or image. */
    private static Optional<String> obstacle(Pod pod, Optional<ContainerState> state) {
        return state.map(ContainerState::getWaiting)
                .map(waiting -> Objects.requireNonNullElse(waiting.getMessage(), waiting.getReason()))
                .or(() -> pod.getStatus().getConditions().stream()
                        .filter(condition -> "False".equals(condition.getStatus()))
                        .map(PodCondition::getMessage)
                        .filter(Objects::nonNull)
                        .findFirst())
                .map(cause -> Conditions.shorten("Pod " + pod.getMetadata().getName() + " has not started: " + cause));
    }

    private static Optional<ObjectNode> lastLineOf(String log) {
        return log.lines().toList().reversed().stream()
                .filter(line -> line.startsWith("{\"phase\":"))
                .flatMap(line -> parse(line).stream())
                .findFirst();
    }

    private static Optional<ObjectNode> parse(String line) {
        try {
            return Optional.of(JSON.unmarshal(line, ObjectNode.class));
        } catch (RuntimeException _) {
            // The line is still being written.
            return Optional.empty();
        }
    }

    private static TransferStatus statusOf(ObjectNode line) {
        TransferStatus raw = JSON.convertValue(line.without(BACKUPS), TransferStatus.class);
        String backup = raw.backup();
        return new TransferStatus(
                Stream.of(raw.phase().split("_"))
                        .map(word -> word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT))
                        .collect(Collectors.joining()),
                raw.message(),
                raw.keys(),
                raw.bytes(),
                raw.totalBytes(),
                raw.lagBytes(),
                raw.lagSeconds(),
                backup == null ? null : backup.substring(backup.lastIndexOf('/') + 1),
                raw.problems());
    }
}
