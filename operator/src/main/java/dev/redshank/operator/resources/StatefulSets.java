package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.api.RedisClusterSpec;
import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.AffinityBuilder;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.LabelSelectorBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.PodSecurityContext;
import io.fabric8.kubernetes.api.model.PodSecurityContextBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraintBuilder;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.WeightedPodAffinityTerm;
import io.fabric8.kubernetes.api.model.WeightedPodAffinityTermBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;

/** One StatefulSet for each shard. Kubernetes brings lost pods back, but only the operator replaces a running one. */
public final class StatefulSets {
    private static final long USER = 65532;
    private static final String HOST_KEY = "kubernetes.io/hostname";
    private static final String ZONE_KEY = "topology.kubernetes.io/zone";

    /** Time for the snapshot that a node writes when it is told to stop. */
    private static final long GRACE_SECONDS = 120;

    private final Names names;
    private final RedisClusterSpec spec;
    private final String image;
    private final int configRevision;

    public StatefulSets(Names names, RedisClusterSpec spec, String defaultImage, int configRevision) {
        this.names = names;
        this.spec = spec;
        this.image = Objects.requireNonNullElse(spec.image(), defaultImage);
        this.configRevision = configRevision;
    }

    /** A pod that carries any other revision is outdated. */
    public String revision(int shard) {
        return UUID.nameUUIDFromBytes((Serialization.asJson(podSpec(shard)) + configRevision).getBytes(UTF_8))
                .toString();
    }

    public StatefulSet build(int shard, int size) {
        Map<String, String> podLabels = names.labels(shard);
        podLabels.put("app.kubernetes.io/name", "redshank");
        // A pod that returns while the operator is down must still get clients.
        podLabels.put(Names.SERVING_LABEL, "true");
        return new StatefulSetBuilder()
                .withMetadata(names.metadata(names.statefulSet(shard), names.labels(shard)))
                .withNewSpec()
                .withReplicas(size)
                .withServiceName(names.headlessService())
                .withPodManagementPolicy("Parallel")
                .withNewUpdateStrategy()
                .withType("OnDelete")
                .endUpdateStrategy()
                .withSelector(selector(names.labels(shard)))
                .withNewTemplate()
                .withNewMetadata()
                .withLabels(podLabels)
                .addToAnnotations(Names.REVISION_ANNOTATION, revision(shard))
                .endMetadata()
                .withSpec(podSpec(shard))
                .endTemplate()
                .withVolumeClaimTemplates(spec.storage().ephemeral() ? List.of() : List.of(claim()))
                .endSpec()
                .build();
    }

    private PodSpec podSpec(int shard) {
        return new PodSpecBuilder()
                .withContainers(NodeContainer.build(names, image, spec.resources()))
                .withVolumes(volumes())
                .withAffinity(apartWithinShard(shard))
                .withTopologySpreadConstraints(evenOverHosts())
                .withSecurityContext(securityContext())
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
        volumes.add(new VolumeBuilder()
                .withName(NodeContainer.AUTH_VOLUME)
                .withNewSecret()
                .withSecretName(names.nodeSecret())
                .endSecret()
                .build());
        volumes.add(emptyDir(NodeContainer.TMP_VOLUME));
        if (spec.storage().ephemeral()) {
            volumes.add(emptyDir(NodeContainer.DATA_VOLUME));
        }
        return volumes;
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

    private Affinity apartWithinShard(int shard) {
        return new AffinityBuilder()
                .withNewPodAntiAffinity()
                .withPreferredDuringSchedulingIgnoredDuringExecution(
                        apart(shard, HOST_KEY, 100), apart(shard, ZONE_KEY, 50))
                .endPodAntiAffinity()
                .build();
    }

    private WeightedPodAffinityTerm apart(int shard, String topologyKey, int weight) {
        return new WeightedPodAffinityTermBuilder()
                .withWeight(weight)
                .withNewPodAffinityTerm()
                .withTopologyKey(topologyKey)
                .withLabelSelector(selector(names.labels(shard)))
                .endPodAffinityTerm()
                .build();
    }

    private TopologySpreadConstraint evenOverHosts() {
        return new TopologySpreadConstraintBuilder()
                .withTopologyKey(HOST_KEY)
                .withMaxSkew(1)
                .withWhenUnsatisfiable("ScheduleAnyway")
                .withLabelSelector(selector(names.labels()))
                .build();
    }

    private static LabelSelector selector(Map<String, String> labels) {
        return new LabelSelectorBuilder().withMatchLabels(labels).build();
    }

    private static PodSecurityContext securityContext() {
        return new PodSecurityContextBuilder()
                .withRunAsNonRoot(true)
                .withRunAsUser(USER)
                .withRunAsGroup(USER)
                .withFsGroup(USER)
                .withFsGroupChangePolicy("OnRootMismatch")
                .withNewSeccompProfile()
                .withType("RuntimeDefault")
                .endSeccompProfile()
                .build();
    }
}
