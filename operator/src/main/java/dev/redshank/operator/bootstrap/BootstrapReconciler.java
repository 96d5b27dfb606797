package dev.redshank.operator.bootstrap;

import dev.redshank.api.Bootstrap;
import dev.redshank.api.RedisCluster;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.StatusWriter;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.PodDefaults;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.TransferJobs;
import dev.redshank.operator.status.ClusterEvent;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.time.InstantSource;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Loads a new cluster's data as spec.bootstrap says. Whether that is under way is kept in the keyring, where it also
 * decides who may write: first the Job, and clients afterwards. So a lost status can never make the Job run on clients'
 * data.
 */
public record BootstrapReconciler(
        RedisCluster cluster,
        KubernetesApi api,
        OwnedObjects objects,
        StatusWriter status,
        PodDefaults defaults,
        InstantSource clock) {
    /** Starts or watches the Job and reports on it. Returns whether the bootstrap is still under way. */
    public boolean reconcile(boolean clusterIsStable) {
        ResourceNames names = new ResourceNames(cluster);
        Bootstrap bootstrap = cluster.getSpec().bootstrap();
        TransferStatus before = Objects.requireNonNullElse(status.current().bootstrap(), TransferStatus.pending(""));
        Job job = api.get(Job.class, names.namespace(), TransferJobs.bootstrapName(names))
                .orElse(null);
        if (job != null && !job.hasOwnerReferenceFor(cluster)) {
            throw new ActionRequiredException(
                    "NameInUse", "Job " + job.getMetadata().getName() + " belongs to something else. Delete it");
        }
        TransferStatus after;
        if (bootstrap == null) {
            Optional.ofNullable(job).ifPresent(this::delete);
            after = before.with(
                    TransferStatus.FAILED, "spec.bootstrap was removed; the cluster keeps what had arrived");
        } else {
            after = run(bootstrap, job, clusterIsStable);
        }
        status.write(status.current().withBootstrap(after));
        recordEvents(before, after);
        return bootstrap != null && !after.completed();
    }

    /**
     * Says why the cluster is not ready. The message has no figures, so that the condition does not change all the
     * time.
     */
    public static Step whyNotReady(@Nullable TransferStatus progress, ResourceNames names) {
        TransferStatus now = Objects.requireNonNullElse(progress, TransferStatus.pending(""));
        if (now.failed()) {
            return new Step.Blocked(
                    "BootstrapFailed",
                    now.message() + ". Correct spec.bootstrap, or delete Job " + TransferJobs.bootstrapName(names)
                            + " to try again");
        }
        if (now.phase().equals("Following")) {
            return new Step.Wait("Following", "Read-only until spec.bootstrap.source.cutover is set");
        }
        return new Step.Wait("Bootstrapping", now.phase() + (now.message().isEmpty() ? "" : ": " + now.message()));
    }

    private TransferStatus run(Bootstrap bootstrap, @Nullable Job job, boolean clusterIsStable) {
        TransferJobs jobs = new TransferJobs(cluster, defaults);
        Job wanted = build(jobs, bootstrap);
        Bootstrap.Source source = bootstrap.source();
        if (source != null) {
            objects.apply(ConfigMap.class, jobs.cutover(source));
        }
        if (job == null) {
            if (!clusterIsStable) {
                return TransferStatus.pending("Waiting for the cluster to form");
            }
            return api.transferStatus(api.create(wanted));
        }
        if (job.isMarkedForDeletion() || !TransferJobs.haveSameRevision(job.getMetadata(), wanted.getMetadata())) {
            delete(job);
            return TransferStatus.pending("Replacing the Job");
        }
        TransferStatus progress = api.transferStatus(job);
        if (source != null && source.cutover() && progress.phase().equals("Following")) {
            // The kubelet refreshes a pod's files when the pod changes, and otherwise only after a minute or so.
            api.newestPod(job)
                    .ifPresent(pod -> objects.patchMetadata(
                            pod,
                            Map.of(
                                    "annotations",
                                    Map.of(
                                            "redshank.dev/cutover-asked",
                                            clock.instant().toString()))));
        }
        return progress;
    }

    private static Job build(TransferJobs jobs, Bootstrap bootstrap) {
        try {
            return jobs.bootstrap(bootstrap);
        } catch (IllegalArgumentException e) {
            throw new ActionRequiredException("InvalidPodTemplate", "Correct the podTemplate: " + e.getMessage());
        }
    }

    /** Deletes in the foreground: the Job stays until its pod has gone, so two pods never write at once. */
    private void delete(Job job) {
        if (!job.isMarkedForDeletion()) {
            api.deleteInForeground(job);
        }
    }

    private void recordEvents(TransferStatus before, TransferStatus after) {
        if (after.completed() && !before.completed()) {
            status.recordEvent(new ClusterEvent(false, "Bootstrapped", after.message()));
        }
        if (after.problems().size() > before.problems().size()) {
            status.recordEvent(new ClusterEvent(true, "NotCarriedOver", String.join("; ", after.problems())));
        }
    }
}
