package dev.redshank.operator.kube;

import dev.redshank.api.RedisClusterBackupStatus;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.resources.TransferJobs;
import dev.redshank.operator.status.TransferReport;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Reads the progress of a transfer Job. The tool reports in its log, so its pod needs no access to the API. */
public record TransferJobReader(KubernetesClient client, Job job) {
    /** How much of the log's end is read. The tool prints fewer lines than this after its last line of JSON. */
    private static final int LOG_LINES = 200;

    private static final int LOG_BYTES = 512 * 1024;

    public TransferStatus status() {
        Optional<Pod> pod = pod();
        return TransferReport.of(job, pod, pod.map(this::log).orElse(""));
    }

    public List<RedisClusterBackupStatus.Stored> backups() {
        return TransferReport.backupsIn(pod().map(this::log).orElse(""));
    }

    public boolean hasStarted() {
        return pod().filter(pod -> !"Pending".equals(pod.getStatus().getPhase()))
                .isPresent();
    }

    public Optional<Pod> pod() {
        return client
                .pods()
                .inNamespace(job.getMetadata().getNamespace())
                .withLabel(
                        "batch.kubernetes.io/controller-uid", job.getMetadata().getUid())
                .list()
                .getItems()
                .stream()
                .max(Comparator.comparing(pod -> pod.getMetadata().getCreationTimestamp()));
    }

    private String log(Pod pod) {
        if ("Pending".equals(pod.getStatus().getPhase())) {
            return "";
        }
        try {
            return Objects.requireNonNullElse(
                    client.pods()
                            .resource(pod)
                            .inContainer(TransferJobs.CONTAINER)
                            .limitBytes(LOG_BYTES)
                            .tailingLines(LOG_LINES)
                            .withReadyWaitTimeout(0)
                            .getLog(),
                    "");
        } catch (KubernetesClientException e) {
            throw new ActionRequiredException(
                    "LogUnreadable",
                    "Cannot read the log of pod " + pod.getMetadata().getName() + ": " + ApiErrors.cause(e));
        }
    }
}
