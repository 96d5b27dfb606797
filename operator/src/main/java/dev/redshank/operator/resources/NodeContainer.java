package dev.redshank.operator.resources;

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
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The container that runs the server. */
public final class NodeContainer {
    public static final String NAME = "node";

    static final String DATA_VOLUME = "data";
    static final String CONFIG_VOLUME = "config";
    static final String AUTH_VOLUME = "auth";
    static final String TMP_VOLUME = "tmp";

    private static final String DATA_DIRECTORY = "/data";
    private static final String CONFIG_DIRECTORY = "/etc/redshank/config";
    private static final String AUTH_DIRECTORY = "/etc/redshank/auth";
    private static final int BUS_PORT = NodeConfig.PORT + 10_000;
    private static final long JVM_BYTES = 100L << 20;

    /** Without any request a pod is the first to be evicted. */
    private static final Resources DEFAULT_RESOURCES =
            new Resources(new Resources.Amounts(new Quantity("50m"), new Quantity("192Mi")), null);

    private NodeContainer() {}

    static Container build(Names names, String image, @Nullable Resources resources) {
        ResourceRequirements requirements = requirements(resources == null ? DEFAULT_RESOURCES : resources);
        return new ContainerBuilder()
                .withName(NAME)
                .withImage(image)
                .withImagePullPolicy("IfNotPresent")
                .withArgs(arguments(names, requirements.getLimits().get("memory")))
                .withEnv(podField("POD_NAME", "metadata.name"), podField("POD_IP", "status.podIP"))
                .withPorts(port("redis", NodeConfig.PORT), port("bus", BUS_PORT))
                .withResources(requirements)
                .withReadinessProbe(readinessProbe())
                .withTerminationMessagePolicy("FallbackToLogsOnError")
                .withSecurityContext(securityContext())
                .withVolumeMounts(
                        mount(DATA_VOLUME, DATA_DIRECTORY),
                        mount(CONFIG_VOLUME, CONFIG_DIRECTORY),
                        mount(AUTH_VOLUME, AUTH_DIRECTORY),
                        mount(TMP_VOLUME, "/tmp"))
                .build();
    }

    /** maxmemory is an argument so that it changes together with the limit. It comes first so that spec.config wins. */
    private static List<String> arguments(Names names, @Nullable Quantity memoryLimit) {
        List<String> arguments = new ArrayList<>(List.of("--dir", DATA_DIRECTORY));
        if (memoryLimit != null) {
            arguments.addAll(List.of("--maxmemory", Long.toString(maxmemory(memoryLimit))));
        }
        arguments.addAll(List.of("--include", CONFIG_DIRECTORY + "/" + NodeConfig.FILE));
        arguments.addAll(List.of("--include", AUTH_DIRECTORY + "/" + Secrets.FILE));
        arguments.addAll(List.of("--cluster-announce-ip", "$(POD_IP)"));
        arguments.addAll(List.of("--cluster-announce-hostname", names.hostname("$(POD_NAME)")));
        return arguments;
    }

    /** Leaves room for the JVM, and a quarter of the limit for buffers, snapshots and fragmentation. */
    private static long maxmemory(Quantity limit) {
        return limit.getNumericalAmount().longValue() / 4 * 3 - JVM_BYTES;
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

    /** There is no liveness probe: killing a node that is slow to load or sync only makes it start over. */
    private static Probe readinessProbe() {
        return new ProbeBuilder()
                .withNewTcpSocket()
                .withNewPort(NodeConfig.PORT)
                .endTcpSocket()
                .withPeriodSeconds(2)
                .withTimeoutSeconds(2)
                .build();
    }

    private static SecurityContext securityContext() {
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
