package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.api.PodTemplate;
import dev.redshank.api.RedisClusterSpec;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;

/**
 * Builds one StatefulSet for each shard. Kubernetes brings lost pods back, but only the operator replaces a running
 * one.
 */
public final class StatefulSets {

    /** The grace period leaves time for the snapshot that a node writes when it is told to stop. */
    private static final long GRACE_SECONDS = 120;

    private final ResourceNames names;
    private final RedisClusterSpec spec;
    private final PodDefaults defaults;
    private final String image;
    private final NodeFiles files;

    public StatefulSets(ResourceNames names, RedisClusterSpec spec, PodDefaults defaults, NodeFiles files) {
        this.defaults = defaults;
        this.names = names;
        this.spec = spec;
        this.image = Objects.requireNonNullElse(spec.image(), defaults.image());
        this.files = files;
    }

    public boolean runsFirstRelease() {
        return image.equals(files.oldImage());
    }

    /** Throws {@link IllegalArgumentException} if spec.podTemplate does not fit. */
    public PodTemplateSpec template(int shard) {
        PodTemplate overlay = Objects.requireNonNullElse(spec.podTemplate(), new PodTemplate(null, null));
        PodSpec podSpec = PodSpecOverlay.apply(podSpec(shard), overlay.spec());
        PodTemplate.Metadata added =
                Objects.requireNonNullElse(overlay.metadata(), new PodTemplate.Metadata(null, null));
        Map<String, String> labels = new TreeMap<>(Objects.requireNonNullElse(added.labels(), Map.of()));
        Map<String, String> annotations = new TreeMap<>(Objects.requireNonNullElse(added.annotations(), Map.of()));

        String content = Serialization.asJson(podSpec)
                + files.config().revision()
                + (labels.isEmpty() && annotations.isEmpty() ? "" : Serialization.asJson(List.of(labels, annotations)));
        annotations.put(
                ResourceNames.REVISION_ANNOTATION,
                UUID.nameUUIDFromBytes(content.getBytes(UTF_8)).toString());
        names.userLabels().forEach(labels::putIfAbsent);
        if (spec.durability().zones() > 1) {
            // The constraint follows replicasPerShard, so it is left out of the revision, or scaling would restart
            // pods.
            Scheduling.requireTwoZones(podSpec, names, shard, spec.replicasPerShard());
            // A node takes its zone from this label, so it must come from the pod's worker node.
            labels.remove(Scheduling.ZONE_KEY);
        }
        labels.putIfAbsent("app.kubernetes.io/name", "redshank");
        labels.putAll(names.labels(shard));
        // A pod that returns while the operator is down must still get clients.
        labels.put(ResourceNames.SERVING_LABEL, "true");
        return new PodTemplateSpec(
                new ObjectMetaBuilder()
                        .withLabels(labels)
                        .withAnnotations(annotations)
                        .build(),
                podSpec);
    }

    public StatefulSet build(int shard, int size, PodTemplateSpec template) {
        return new StatefulSetBuilder()
                .withMetadata(names.metadata(names.statefulSet(shard), names.labels(shard)))
                .withNewSpec()
                .withReplicas(size)
                .withServiceName(names.headlessService())
                .withPodManagementPolicy("Parallel")
                .withNewUpdateStrategy()
                .withType("OnDelete")
                .endUpdateStrategy()
                .withSelector(ResourceNames.matching(names.labels(shard)))
                .withTemplate(template)
                .withVolumeClaimTemplates(spec.storage().ephemeral() ? List.of() : List.of(claim()))
                .endSpec()
                .build();
    }

    private PodSpec podSpec(int shard) {
        return new PodSpecBuilder()
                .withContainers(NodeContainer.build(names, spec, image, runsFirstRelease()))
                .withVolumes(volumes())
                .withAffinity(Scheduling.apartWithinShard(
                        names, shard, spec.placement().spread()))
                .withTopologySpreadConstraints(Scheduling.evenOverHosts(names))
                .withSecurityContext(defaults.securityContext())
                .withAutomountServiceAccountToken(false)
                .withEnableServiceLinks(false)
                .withTerminationGracePeriodSeconds(GRACE_SECONDS)
                .build();
    }

    private List<Volume> volumes() {
        List<Volume> volumes = new ArrayList<>();
        volumes.add(new VolumeBuilder()
                .withName(NodeContainer.CONFIG_VOLUME)
                .withNewConfigMap()
                .withName(names.configMap())
                .endConfigMap()
                .build());
        volumes.add(secret(NodeContainer.AUTH_VOLUME, names.nodeSecret()));
        volumes.add(emptyDir(NodeContainer.TMP_VOLUME));
        if (spec.storage().ephemeral()) {
            volumes.add(emptyDir(NodeContainer.DATA_VOLUME));
        }
        if (spec.tls() != null) {
            volumes.add(secret(NodeContainer.TLS_VOLUME, spec.tls().secretName()));
        }
        return volumes;
    }

    private static Volume secret(String name, String secretName) {
        return new VolumeBuilder()
                .withName(name)
                .withNewSecret()
                .withSecretName(secretName)
                .endSecret()
                .build();
    }

    private static Volume emptyDir(String name) {
        return new VolumeBuilder()
                .withName(name)
                .withNewEmptyDir()
                .endEmptyDir()
                .build();
    }

    private PersistentVolumeClaim claim() {
        return new PersistentVolumeClaimBuilder()
                .withNewMetadata()
                .withName(NodeContainer.DATA_VOLUME)
                .endMetadata()
                .withNewSpec()
                .withAccessModes("ReadWriteOnce")
                .withStorageClassName(spec.storage().storageClassName())
                .withNewResources()
                .addToRequests("storage", spec.storage().size())
                .endResources()
                .endSpec()
                .build();
    }
}
