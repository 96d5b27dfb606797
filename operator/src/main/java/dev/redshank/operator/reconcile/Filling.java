package dev.redshank.operator.reconcile;

import dev.redshank.api.Bootstrap;
import dev.redshank.api.RedisCluster;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.TransferJobs;
import dev.redshank.operator.status.Announcement;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Loads a new cluster's data as spec.bootstrap says. Whether that is under way is kept in the keyring, where it also
 * decides who may write: first the Job, and clients afterwards. So a lost status can never make the Job run on clients'
 * data.
 */
record Filling(RedisCluster cluster, OwnedObjects objects, StatusWriter status, String image) {
    /** Starts or watches the Job and reports on it. Returns whether the bootstrap is still under way. */
    boolean advance(boolean clusterIsSettled) {
        Names names = new Names(cluster);
        Bootstrap bootstrap = cluster.getSpec().bootstrap();
        TransferStatus before = Objects.requireNonNullElse(status.current().bootstrap(), TransferStatus.pending(""));
        Job job = objects.client()
                .batch()
                .v1()
                .jobs()
                .inNamespace(names.namespace())
                .withName(TransferJobs.fillingName(names))
                .get();
        if (job != null && !job.hasOwnerReferenceFor(cluster)) {
            throw new Refusal(
                    "NameInUse", "Job " + job.getMetadata().getName() + " belongs to something else. Delete it");
        }
        TransferStatus after;
        if (bootstrap == null) {
            Optional.ofNullable(job).ifPresent(this::delete);
            after = before.with(
                    TransferStatus.FAILED, "spec.bootstrap was removed; the cluster keeps what had arrived");
        } else {
            after = run(bootstrap, job, clusterIsSettled);
        }
        status.write(status.current().withBootstrap(after));
        announce(before, after);
        return bootstrap != null && !after.completed();
    }

    /**
     * Says why the cluster is not ready. The message has no figures, so that the condition does not change all the
     * time.
     */
    static Step step(@Nullable TransferStatus progress, Names names) {
        TransferStatus now = Objects.requireNonNullElse(progress, TransferStatus.pending(""));
        if (now.failed()) {
            return new Step.Blocked(
                    "BootstrapFailed",
                    now.message() + ". Correct spec.bootstrap, or delete Job " + TransferJobs.fillingName(names)
                            + " to try again");
        }
        if (now.phase().equals("Following")) {
            return new Step.Wait("Following", "Read-only until spec.bootstrap.source.cutover is set");
        }
        return new Step.Wait("Bootstrapping", now.phase() + (now.message().isEmpty() ? "" : ": " + now.message()));
    }

    private TransferStatus run(Bootstrap bootstrap, @Nullable Job job, boolean clusterIsSettled) {
        TransferJobs jobs = new TransferJobs(cluster, image);
        Job wanted = build(jobs, bootstrap);
        Bootstrap.Source source = bootstrap.source();
        if (source != null) {
            objects.apply(ConfigMap.class, jobs.cutover(source));
        }
        if (job == null) {
            if (!clusterIsSettled) {
                return TransferStatus.pending("Waiting for the cluster to form");
            }
            return new JobWatch(
                            objects.client(), objects.client().resource(wanted).create())
                    .status();
        }
        if (job.isMarkedForDeletion() || !TransferJobs.haveSameRevision(job, wanted)) {
            delete(job);
            return TransferStatus.pending("Replacing the Job");
        }
        JobWatch watch = new JobWatch(objects.client(), job);
        TransferStatus progress = watch.status();
        if (source != null && source.cutover() && progress.phase().equals("Following")) {
            // The kubelet refreshes a pod's files when the pod changes, and otherwise only after a minute or so.
            watch.pod()
                    .ifPresent(pod -> objects.patchMetadata(
                            pod,
                            Map.of(
                                    "annotations",
                                    Map.of(
                                            "redshank.dev/cutover-asked",
                                            Instant.now().toString()))));
        }
        return progress;
    }

    private static Job build(TransferJobs jobs, Bootstrap bootstrap) {
        try {
            return jobs.filling(bootstrap);
        } catch (IllegalArgumentException e) {
            throw new Refusal("InvalidPodTemplate", "Correct spec.podTemplate: " + e.getMessage());
        }
    }

    /** Deletes in the foreground: the Job stays until its pod has gone, so two pods never write at once. */
    private void delete(Job job) {
        if (!job.isMarkedForDeletion()) {
            objects.client()
                    .resource(job)
                    .withPropagationPolicy(DeletionPropagation.FOREGROUND)
                    .delete();
        }
    }

    private void announce(TransferStatus before, TransferStatus after) {
        if (after.completed() && !before.completed()) {
            status.announce(new Announcement(false, "Bootstrapped", after.message()));
        }
        if (after.problems().size() > before.problems().size()) {
            status.announce(new Announcement(true, "NotCarriedOver", String.join("; ", after.problems())));
        }
    }
}
