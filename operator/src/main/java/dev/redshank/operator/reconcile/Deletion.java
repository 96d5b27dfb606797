package dev.redshank.operator.reconcile;

import dev.redshank.api.FinalBackup;
import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.Storage;
import dev.redshank.api.TransferStatus;
import dev.redshank.operator.credentials.CredentialSecrets;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.ApiErrors;
import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.kube.StatusWriter;
import dev.redshank.operator.resources.PodDefaults;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.TransferJobs;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.operator.storage.Volumes;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds the deletion of a cluster, with a finalizer, until spec.finalBackup has been taken. The cluster is run as usual meanwhile. */
record Deletion(
        RedisCluster cluster, KubernetesApi api, OwnedObjects objects, StatusWriter status, PodDefaults defaults) {
    static final String FINALIZER = "redshank.dev/final-backup";

    /** Whether the volumes and the password are to have no owner. A deletion in the foreground would take them before any backup. */
    static boolean keepsData(RedisClusterSpec spec) {
        return retainsData(spec) || spec.finalBackup() != null;
    }

    private static boolean retainsData(RedisClusterSpec spec) {
        return spec.deletionProtection() || spec.storage().retention().whenDeleted() == Storage.Fate.Retain;
    }

    /** Returns whether the cluster is to be reconciled now. */
    boolean advance(ProblemCollector problems) {
        FinalBackup backup = cluster.getSpec().finalBackup();
        if (!cluster.isMarkedForDeletion()) {
            return !setFinalizer(backup != null);
        }
        // While Kubernetes deletes or orphans the dependents, reconciling would only create them again.
        if (!cluster.hasFinalizer(FINALIZER)
                || cluster.hasFinalizer("foregroundDeletion")
                || cluster.hasFinalizer("orphan")) {
            return false;
        }
        if (backup != null
                && status.current().formed()
                && !problems.attemptOrElse("Taking the last backup", () -> isOver(backup, problems), false)) {
            return true;
        }
        ResourceNames names = new ResourceNames(cluster);
        new Volumes(objects, cluster.getSpec().storage()).applyRetention(retainsData(cluster.getSpec()));
        new CredentialSecrets(api, objects, names).applyRetention(retainsData(cluster.getSpec()));
        setFinalizer(false);
        return false;
    }

    private boolean isOver(FinalBackup backup, ProblemCollector problems) {
        Job wanted;
        try {
            wanted = new TransferJobs(cluster, defaults).finalBackup(backup);
        } catch (IllegalArgumentException e) {
            throw new ActionRequiredException(
                    "InvalidPodTemplate", "Correct spec.finalBackup.podTemplate: " + e.getMessage());
        }
        String name = wanted.getMetadata().getName();
        Job job = api.get(Job.class, wanted.getMetadata().getNamespace(), name).orElse(null);
        if (job == null) {
            try {
                job = api.create(wanted);
            } catch (KubernetesClientException e) {
                // The volumes go with the namespace, whose deletion must not wait for ever.
                if (ApiErrors.isNamespaceTerminating(e)) {
                    return true;
                }
                throw e;
            }
        }
        if (!job.hasOwnerReferenceFor(cluster)) {
            throw new ActionRequiredException("NameInUse", "Job " + name + " belongs to something else. Delete it");
        }
        TransferStatus run = api.transferStatus(job);
        if (run.completed()) {
            status.recordEvent(new ClusterEvent(false, "FinalBackupCompleted", run.message()));
            return true;
        }
        if (!TransferJobs.haveSameRevision(job.getMetadata(), wanted.getMetadata())) {
            api.deleteInForeground(job);
        }
        problems.report(new ReconcileProblem(
                "FinalBackup" + (run.failed() ? "Failed" : "Running"),
                "The deletion waits for Job " + name + (run.message().isEmpty() ? "" : ": " + run.message())
                        + ". Delete the Job to try again, or remove spec.finalBackup to go without"));
        return false;
    }

    /** Returns whether that changed the resource. */
    private boolean setFinalizer(boolean wanted) {
        List<String> finalizers = new ArrayList<>(cluster.getFinalizers());
        if (finalizers.remove(FINALIZER) == wanted) {
            return false;
        }
        if (wanted) {
            finalizers.add(FINALIZER);
        }
        Map<String, Object> fields = new HashMap<>(Map.of("finalizers", finalizers));
        fields.put("resourceVersion", cluster.getMetadata().getResourceVersion());
        objects.patchMetadata(cluster, fields);
        return true;
    }
}
