package dev.redshank.operator.resources;

import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.Resources;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.ContainerPortBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ProbeBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.ResourceRequirementsBuilder;
import io.fabric8.kubernetes.api.model.SecurityContext;
import io.fabric8.kubernetes.api.model.SecurityContextBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The container that runs the server. */
public final class NodeContainer {
    public static final String NAME = "node";

    static final String DATA_VOLUME = "data";
    static final String CONFIG_VOLUME = "config";
    static final String AUTH_VOLUME = "auth";
    static final String TMP_VOLUME = "tmp";
    static final String TLS_VOLUME = "tls";

    /** The first directive on the command line that the first release does not know. */
    static final String NEWER_DIRECTIVE = "metrics-port";

    private static final String METRICS = "metrics";

    /** The messages with which a server exits when it can never start from the files in its directory. */
    private static final List<String> DAMAGE = List.of(
            "redshank-server: cannot load ",
            "Corrupt cluster configuration file",
            "too large to be a cluster configuration file");

    /** There are default requests, because a pod without any is the first to be evicted. */
    private static final Resources DEFAULT_RESOURCES =
            new Resources(new Resources.Amounts(new Quantity("50m"), new Quantity("192Mi")), null);

    private NodeContainer() {}

    public static boolean reportsDamagedFiles(String logTail) {
        return DAMAGE.stream().anyMatch(logTail::contains);
    }

    public static boolean reportsFirstRelease(String logTail) {
        return logTail.contains("command line: " + NEWER_DIRECTIVE + ": unknown directive");
    }

    /**
     * Builds the container. For an image of release 0.1 it equals what that release's operator made, so that upgrading
     * the operator restarts nothing.
     */
    static Container build(ResourceNames names, RedisClusterSpec spec, String image, boolean firstRelease) {
        ResourceRequirements requirements =
                requirements(Objects.requireNonNullElse(spec.resources(), DEFAULT_RESOURCES));
        ContainerBuilder container = new ContainerBuilder()
                .withName(NAME)
                .withImage(image)
                .withImagePullPolicy("IfNotPresent")
                .withArgs(NodeArguments.of(names, spec, requirements.getLimits().get("memory"), firstRelease))
                .withEnv(podField("POD_NAME", "metadata.name"), podField("POD_IP", "status.podIP"))
                .withPorts(port("redis", NodeConfig.PORT), port("bus", NodeConfig.BUS_PORT))
                .withResources(requirements)
                .withReadinessProbe(portIsOpen())
                .withTerminationMessagePolicy("FallbackToLogsOnError")
                .withSecurityContext(securityContext())
                .withVolumeMounts(
                        mount(DATA_VOLUME, NodeArguments.DATA_DIRECTORY),
                        mount(CONFIG_VOLUME, NodeArguments.CONFIG_DIRECTORY),
                        mount(AUTH_VOLUME, NodeArguments.AUTH_DIRECTORY),
                        mount(TMP_VOLUME, "/tmp"));
        if (!firstRelease) {
            // /livez succeeds during any load or sync, so the liveness probe's minute only has to cover the JVM's
            // start.
            container
                    .addToPorts(port(METRICS, NodeConfig.METRICS_PORT), port("primary", NodeConfig.PRIMARY_PORT))
                    .withReadinessProbe(httpProbe("/readyz", 2, 2))
                    .withLivenessProbe(httpProbe("/livez", 10, 6));
        }
        if (spec.tls() != null) {
            container.addToVolumeMounts(mount(TLS_VOLUME, NodeArguments.TLS_DIRECTORY));
        }
        if (spec.external() != null) {
            container.addToPorts(port("external", NodeConfig.EXTERNAL_PORT));
        }
        if (spec.durability().zones() > 1) {
            container.addToEnv(podField("POD_ZONE", "metadata.labels['" + Scheduling.ZONE_KEY + "']"));
        }
        return container.build();
    }

    private static ResourceRequirements requirements(Resources resources) {
        return new ResourceRequirementsBuilder()
                .withRequests(quantities(resources.requests()))
                .withLimits(quantities(resources.limits()))
                .build();
    }

    private static Map<String, Quantity> quantities(Resources.@Nullable Amounts amounts) {
        Map<String, Quantity> quantities = new TreeMap<>();
        if (amounts != null && amounts.cpu() != null) {
            quantities.put("cpu", amounts.cpu());
        }
        if (amounts != null && amounts.memory() != null) {
            quantities.put("memory", amounts.memory());
        }
        return quantities;
    }

    private static Probe httpProbe(String path, int periodSeconds, int failures) {
        return new ProbeBuilder()
                .withNewHttpGet()
                .withPath(path)
                .withNewPort(METRICS)
                .endHttpGet()
                .withPeriodSeconds(periodSeconds)
                .withTimeoutSeconds(5)
                .withFailureThreshold(failures)
                .build();
    }

    private static Probe portIsOpen() {
        return new ProbeBuilder()
                .withNewTcpSocket()
                .withNewPort(NodeConfig.PORT)
                .endTcpSocket()
                .withPeriodSeconds(2)
                .withTimeoutSeconds(2)
                .build();
    }

    static SecurityContext securityContext() {
        return new SecurityContextBuilder()
                .withAllowPrivilegeEscalation(false)
                .withReadOnlyRootFilesystem(true)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .build();
    }

    private static EnvVar podField(String name, String path) {
        return new EnvVarBuilder()
                .withName(name)
                .withNewValueFrom()
                .withNewFieldRef("v1", path)
                .endValueFrom()
                .build();
    }

    private static ContainerPort port(String name, int port) {
        return new ContainerPortBuilder()
                .withName(name)
                .withContainerPort(port)
                .withProtocol("TCP")
                .build();
    }

    private static VolumeMount mount(String volume, String path) {
        return new VolumeMountBuilder().withName(volume).withMountPath(path).build();
    }
}
