package dev.redshank.operator.resources;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.redshank.api.BackupStorage;
import dev.redshank.api.Bootstrap;
import dev.redshank.api.JobTemplate;
import dev.redshank.api.PodTemplate;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.Tls;
import dev.redshank.operator.access.Keyring;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimVolumeSource;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Builds the pod that runs {@code redshank backup}, {@code restore} or {@code import} for one cluster. */
final class TransferPod {
    private static final String LIB = "/opt/redshank/lib";
    private static final String BACKUPS = "/backups";

    /** The fields taken from spec.podTemplate, since this pod must be able to run wherever the nodes may. */
    private static final List<String> INHERITED =
            List.of("imagePullSecrets", "nodeSelector", "tolerations", "securityContext", "priorityClassName");

    private final ResourceNames names;
    private final RedisClusterSpec spec;
    private final List<String> arguments = new ArrayList<>();
    private final List<EnvVar> environment = new ArrayList<>();
    private final List<Volume> volumes = new ArrayList<>();
    private final List<VolumeMount> mounts = new ArrayList<>();

    TransferPod(ResourceNames names, RedisClusterSpec spec, String command) {
        this.names = names;
        this.spec = spec;
        Collections.addAll(arguments, command, "--json");
    }

    /** Adds an option, unless its value is null. */
    TransferPod option(String name, @Nullable Object value) {
        if (value != null) {
            arguments.add("--" + name + "=" + value);
        }
        return this;
    }

    /** Empties the target first, since an earlier pod may have left keys. Clients cannot write during a bootstrap. */
    TransferPod flushing() {
        arguments.add("--flush");
        return this;
    }

    /** Makes the backup the cluster's own. */
    TransferPod owned() {
        variable("REDSHANK_BACKUP_OWNER", names.nodeSecret(), AuthSecrets.OWNER_KEY, false);
        return this;
    }

    /** Adds the cluster as the source or the target. The side is "from" or "to". */
    TransferPod cluster(String side) {
        Tls tls = spec.tls();
        option(
                side,
                (tls == null ? "redis://" : "rediss://") + names.cluster() + "." + names.namespace() + ".svc:"
                        + NodeConfig.PORT);
        option(side + "-user", Keyring.TRANSFER);
        variable(
                "REDSHANK_" + side.toUpperCase(Locale.ROOT) + "_PASSWORD",
                names.nodeSecret(),
                AuthSecrets.TRANSFER_KEY,
                false);
        if (tls != null) {
            // The certificate has a wildcard for the pods' names, so any name in that domain passes the check.
            option(side + "-tls-name", names.fullHostname(names.cluster()));
            certificates(side, tls.secretName(), tls.requireClientCertificate() ? tls.secretName() : null);
        }
        return this;
    }

    TransferPod storage(String side, BackupStorage storage, @Nullable String backup) {
        String suffix = backup == null ? "" : "/" + backup;
        BackupStorage.S3 s3 = storage.s3();
        if (s3 != null) {
            String secret = s3.secretName();
            if (secret != null) {
                variable("AWS_ACCESS_KEY_ID", secret, "AWS_ACCESS_KEY_ID", false);
                variable("AWS_SECRET_ACCESS_KEY", secret, "AWS_SECRET_ACCESS_KEY", false);
                variable("AWS_SESSION_TOKEN", secret, "AWS_SESSION_TOKEN", true);
                environment.add(new EnvVar("AWS_EC2_METADATA_DISABLED", "true", null));
            }
            certificates("s3", s3.caSecretName(), null);
            return option(side, s3.url().replaceFirst("/+$", "") + suffix)
                    .option("s3-endpoint", s3.endpoint())
                    .option("s3-region", s3.region());
        }
        BackupStorage.Volume volume = Objects.requireNonNull(storage.volume());
        mount(
                BACKUPS,
                side.equals("from"),
                new VolumeBuilder()
                        .withPersistentVolumeClaim(new PersistentVolumeClaimVolumeSource(volume.claimName(), null)));
        return option(side, BACKUPS + (volume.path() == null ? "" : "/" + volume.path()) + suffix);
    }

    TransferPod source(Bootstrap.Source source) {
        source.urls().forEach(url -> option("from", url));
        if (source.secretName() != null) {
            variable("REDSHANK_FROM_PASSWORD", source.secretName(), AuthSecrets.PASSWORD_KEY, false);
            variable("REDSHANK_FROM_USER", source.secretName(), "username", true);
        }
        certificates("from", source.caSecretName(), source.certificateSecretName());
        mount(
                "/cutover",
                true,
                new VolumeBuilder()
                        .withNewConfigMap()
                        .withName(TransferJobs.cutoverName(names))
                        .endConfigMap());
        return option("from-tls-name", source.tlsName()).option("cutover-file", "/cutover/" + TransferJobs.CUTOVER_KEY);
    }

    /** Throws {@link IllegalArgumentException} if a podTemplate does not fit. */
    PodSpec build(PodDefaults defaults, @Nullable JobTemplate own) {
        PodSpec pod = new PodSpecBuilder()
                .withRestartPolicy("Never")
                .withSecurityContext(defaults.securityContext())
                .withAutomountServiceAccountToken(false)
                .withEnableServiceLinks(false)
                .withVolumes(volumes)
                .addNewContainer()
                .withName(TransferJobs.CONTAINER)
                .withImage(defaults.image())
                .withImagePullPolicy("IfNotPresent")
                .withCommand(
                        "/opt/java/bin/java",
                        "@" + LIB + "/jvm.options",
                        "-cp",
                        LIB + "/*:" + LIB + "/transfer/*",
                        "dev.redshank.transfer.Main")
                .withArgs(arguments)
                .withEnv(environment)
                .withVolumeMounts(mounts)
                .withSecurityContext(NodeContainer.securityContext())
                .withTerminationMessagePolicy("FallbackToLogsOnError")
                .withNewResources()
                .addToRequests(Map.of("cpu", new Quantity("50m"), "memory", new Quantity("192Mi")))
                .endResources()
                .endContainer()
                .build();
        PodTemplate template = spec.podTemplate();
        if (template != null && template.spec() instanceof ObjectNode overlay) {
            pod = PodSpecOverlay.apply(pod, overlay.deepCopy().retain(INHERITED));
        }
        return PodSpecOverlay.apply(pod, own == null ? null : own.spec());
    }

    private void certificates(String side, @Nullable String caSecret, @Nullable String identitySecret) {
        if (caSecret != null) {
            option(side + "-cacert", secretFile(side + "-ca", caSecret, "ca.crt"));
        }
        if (identitySecret != null) {
            option(side + "-cert", secretFile(side + "-cert", identitySecret, "tls.crt"));
            option(side + "-key", secretFile(side + "-key", identitySecret, "tls.key"));
        }
    }

    /** Mounts a single key of a Secret, and returns the file's path. */
    private String secretFile(String folder, String secret, String key) {
        mount(
                "/" + folder,
                true,
                new VolumeBuilder()
                        .withNewSecret()
                        .withSecretName(secret)
                        .withItems(new KeyToPath(key, null, key))
                        .endSecret());
        return "/" + folder + "/" + key;
    }

    private void mount(String path, boolean readOnly, VolumeBuilder volume) {
        String name = path.substring(1);
        volumes.add(volume.withName(name).build());
        mounts.add(new VolumeMountBuilder()
                .withName(name)
                .withMountPath(path)
                .withReadOnly(readOnly)
                .build());
    }

    private void variable(String name, String secret, String key, boolean optional) {
        environment.add(new EnvVarBuilder()
                .withName(name)
                .withNewValueFrom()
                .withNewSecretKeyRef(key, secret, optional)
                .endValueFrom()
                .build());
    }
}
