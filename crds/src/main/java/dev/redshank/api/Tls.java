package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;

public record Tls(
        @JsonPropertyDescription(
                "A Secret with tls.crt, tls.key and ca.crt, as cert-manager writes it. The certificate must be good for"
                        + " servers and clients, and name *.NAME-nodes.NAMESPACE.svc, followed by network.clusterDomain if that is set."
                        + " New contents take effect without a restart.")
        @Required
        @Size(max = 253)
        @Pattern(NetworkSpec.DNS_NAME)
        String secretName,

        @JsonPropertyDescription(
                "Make clients show a certificate from the same CA. A change restarts the pods one at a time.")
        @Default("false")
        boolean requireClientCertificate) {}
