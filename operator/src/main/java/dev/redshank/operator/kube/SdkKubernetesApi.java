package dev.redshank.operator.kube;

import dev.redshank.api.RedisCluster;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.TransferStatus;
import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.SSABasedGenericKubernetesResourceMatcher;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Reaches Kubernetes through the operator SDK's context for one reconciliation. */
public final class SdkKubernetesApi implements KubernetesApi {
    private final Context<RedisCluster> context;
    private final KubernetesClient client;

    public SdkKubernetesApi(Context<RedisCluster> context) {
        this.context = context;
        this.client = context.getClient();
    }

    @Override
    public <T extends HasMetadata> Set<T> cached(Class<T> type) {
        return context.getSecondaryResources(type);
    }

    @Override
    public <T extends HasMetadata> Optional<T> get(Class<T> type, String namespace, String name) {
        return Optional.ofNullable(
                client.resources(type).inNamespace(namespace).withName(name).get());
    }

    @Override
    public Optional<Node> workerNode(String name) {
        return Optional.ofNullable(client.nodes().withName(name).get());
    }

    @Override
    public <T extends HasMetadata> T create(T object) {
        return client.resource(object).create();
    }

    @Override
    public <T extends HasMetadata> T update(T object) {
        return client.resource(object).update();
    }

    @Override
    public RedisCluster updateStatus(RedisCluster cluster, RedisClusterStatus status) {
        RedisCluster changed = client.getKubernetesSerialization().clone(cluster);
        changed.setStatus(status);
        return context.resourceOperations().updatePrimaryStatus(changed);
    }

    @Override
    public <T extends HasMetadata> boolean matches(T actual, T desired) {
        return SSABasedGenericKubernetesResourceMatcher.<T>getInstance().matches(actual, desired, context);
    }

    @Override
    public <T extends HasMetadata> T serverSideApply(T desired) {
        return context.resourceOperations().serverSideApply(desired);
    }

    @Override
    public void mergePatch(HasMetadata object, Map<String, ?> fields) {
        client.resource(object)
                .patch(
                        PatchContext.of(PatchType.JSON_MERGE),
                        client.getKubernetesSerialization().asJson(fields));
    }

    @Override
    public void deleteIfUnchanged(HasMetadata object) {
        client.resource(object)
                .lockResourceVersion(object.getMetadata().getResourceVersion())
                .delete();
    }

    @Override
    public void deleteInForeground(HasMetadata object) {
        client.resource(object)
                .withPropagationPolicy(DeletionPropagation.FOREGROUND)
                .delete();
    }

    @Override
    public Optional<Pod> newestPod(Job job) {
        return new TransferJobReader(client, job).pod();
    }

    @Override
    public TransferStatus transferStatus(Job job) {
        return new TransferJobReader(client, job).status();
    }

    @Override
    public String operatorNamespace() {
        return Objects.requireNonNullElse(client.getNamespace(), "default");
    }
}
