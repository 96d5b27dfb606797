package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value =
                "has(self.ipFamily) == has(oldSelf.ipFamily) && (!has(self.ipFamily) || self.ipFamily == oldSelf.ipFamily)",
        message = "ipFamily cannot be changed: restore it, or create a new cluster")
public record NetworkSpec(
        @JsonPropertyDescription(
                "The DNS domain of Kubernetes, such as cluster.local, to complete the nodes' hostnames with."
                        + " Unset, they end in .svc. A change restarts the pods one at a time.")
        @Size(max = 80)
        @Pattern(DNS_NAME)
        @Nullable
        String clusterDomain,

        @JsonPropertyDescription(
                "The address family of the nodes and Services where Kubernetes has both. Unset, it is that of each"
                        + " pod's first address. Fixed once the cluster exists.")
        @Nullable
        IpFamily ipFamily,

        @JsonPropertyDescription(
                "If set, even to {}, a NetworkPolicy closes the pods to all but each other, the operator and those named here.")
        @Nullable
        Policy policy) {

    static final String DNS_NAME = "^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$";
    static final NetworkSpec DEFAULT = new NetworkSpec(null, null, null);

    public enum IpFamily {
        IPv4,
        IPv6
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Policy(
            @JsonPropertyDescription(
                    "Who may reach the client port. Unset, every pod of this namespace; empty, nobody.")
            @Size(max = 50)
            @Nullable
            List<Peer> clients,

            @JsonPropertyDescription(
                    "Who may reach the metrics port. Unset, every pod of every namespace; empty, nobody.")
            @Size(max = 50)
            @Nullable
            List<Peer> monitors) {}

    @JsonInclude(JsonInclude.Include.NON_NULL)
    @ValidationRule(
            value = "has(self.cidr) != (has(self.podLabels) || has(self.namespaceLabels))",
            message = "give either cidr, or one or both of podLabels and namespaceLabels")
    public record Peer(
            @JsonPropertyDescription("Pods that have all of these labels. Unset, any pod of the chosen namespaces.")
            @Size(max = 20)
            @Nullable
            Map<String, String> podLabels,

            @JsonPropertyDescription(
                    "Namespaces that have all of these labels; {} is every namespace. Unset, this namespace.")
            @Size(max = 20)
            @Nullable
            Map<String, String> namespaceLabels,

            @JsonPropertyDescription("A range of addresses, such as 10.0.0.0/8.") @Size(max = 43) @Nullable
            String cidr) {}
}
