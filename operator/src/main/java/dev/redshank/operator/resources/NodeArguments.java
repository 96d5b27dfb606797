package dev.redshank.operator.resources;

import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.Tls;
import dev.redshank.common.lease.LeaseTimings;
import dev.redshank.common.memory.MaxMemory;
import dev.redshank.operator.access.ClusterTls;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The server's command line: what differs between pods, and what must change together with the pod. No secret is in it. */
final class NodeArguments {
    static final String DATA_DIRECTORY = "/data";
    static final String CONFIG_DIRECTORY = "/etc/redshank/config";
    static final String AUTH_DIRECTORY = "/etc/redshank/auth";
    static final String TLS_DIRECTORY = "/etc/redshank/tls";

    private final List<String> arguments = new ArrayList<>();

    private NodeArguments() {}

    static List<String> of(
            ResourceNames names, RedisClusterSpec spec, @Nullable Quantity memoryLimit, boolean firstRelease) {
        NodeArguments line = new NodeArguments();
        line.add("dir", DATA_DIRECTORY);
        if (!firstRelease) {
            // This comes before the included files, so that it is the directive that release 0.1 refuses, which
            // identifies it.
            line.add(NodeContainer.NEWER_DIRECTIVE, NodeConfig.METRICS_PORT);
            line.add("include", AUTH_DIRECTORY + "/" + AuthSecrets.BUS_FILE);
            line.add("primary-port", NodeConfig.PRIMARY_PORT);
            line.add("cluster-lease", LeaseTimings.GRANTED_MS);
        }
        if (memoryLimit != null) {
            // This comes before the config file, so that a maxmemory in spec.config wins.
            line.add(
                    "maxmemory",
                    MaxMemory.fitting(memoryLimit.getNumericalAmount().longValue()));
        }
        line.add("include", CONFIG_DIRECTORY + "/" + NodeFiles.CONFIG_FILE);
        line.add("include", AUTH_DIRECTORY + "/" + AuthSecrets.AUTH_FILE);
        // Kubernetes cannot pass in the address of a chosen family, so then the operator sets it.
        if (spec.network().ipFamily() == null) {
            line.add("cluster-announce-ip", "$(POD_IP)");
        }
        line.add("cluster-announce-hostname", names.fullHostname("$(POD_NAME)"));
        if (spec.tls() != null) {
            line.addTls(spec.tls());
        }
        if (spec.external() != null) {
            line.add("external-port", NodeConfig.EXTERNAL_PORT);
            // The path is a glob pattern, because the file is missing until the Service has an address.
            line.add("include", CONFIG_DIRECTORY + "/$(POD_NAME)" + NodeFiles.EXTERNAL_SUFFIX + "*");
        }
        if (spec.durability().zones() > 1 && !firstRelease) {
            // The path is a glob pattern, because the file is missing until every node is known to accept it. A
            // trailing * could also match the file of a zone with a longer name.
            line.add(
                    "include",
                    CONFIG_DIRECTORY + "/" + NodeFiles.zoneFile("$(POD_ZONE)").replaceFirst(".$", "?"));
        }
        return line.arguments;
    }

    private void addTls(Tls tls) {
        add("port", 0);
        add("tls-port", NodeConfig.PORT);
        add("tls-cert-file", TLS_DIRECTORY + "/" + ClusterTls.CERTIFICATE);
        add("tls-key-file", TLS_DIRECTORY + "/" + ClusterTls.KEY);
        add("tls-ca-cert-file", TLS_DIRECTORY + "/" + ClusterTls.AUTHORITIES);
        add("tls-auth-clients", tls.requireClientCertificate() ? "yes" : "no");
        add("tls-cluster", "yes");
        add("tls-replication", "yes");
    }

    private void add(String directive, Object value) {
        arguments.addAll(List.of("--" + directive, value.toString()));
    }
}
