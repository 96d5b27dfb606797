package dev.redshank.operator.kube;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.TransferStatus;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The requests that reconciling one cluster makes of Kubernetes. A failure is a KubernetesClientException. */
public interface KubernetesApi {
    /** The cluster's objects of this type, from the informer's cache. */
    <T extends HasMetadata> Set<T> cached(Class<T> type);

    /** Reads from the API server, not from a cache. */
    <T extends HasMetadata> Optional<T> get(Class<T> type, String namespace, String name);

    Optional<Node> workerNode(String name);

    <T extends HasMetadata> T create(T object);

    /** Fails with a conflict if the object has changed since it was read. */
    <T extends HasMetadata> T update(T object);

    /** Fails with a conflict if the resource has changed since it was read. */
    RedisCluster updateStatus(RedisCluster cluster, RedisClusterStatus status);

    /** Whether a server-side apply of {@code desired} would leave {@code actual} as it is. */
    <T extends HasMetadata> boolean matches(T actual, T desired);

    <T extends HasMetadata> T serverSideApply(T desired);

    /** Sends a JSON merge patch, in which a null removes its field. */
    void mergePatch(HasMetadata object, Map<String, ?> fields);

    /** Fails with a conflict if the object has changed or been replaced since it was read. */
    void deleteIfUnchanged(HasMetadata object);

    /** Deletes an object, which stays until its dependents have gone. */
    void deleteInForeground(HasMetadata object);

    Optional<Pod> newestPod(Job job);

    TransferStatus transferStatus(Job job);

    String operatorNamespace();
}
