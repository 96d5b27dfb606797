package dev.redshank.operator.credentials;

import dev.redshank.api.Tls;
import dev.redshank.operator.access.ClusterTls;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.resources.AuthSecrets;
import dev.redshank.operator.status.ReconcileProblem;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the TLS Secret. The nodes reload its files themselves; this is for the operator's own connections, and for the status. */
public final class TlsSecretCache {
    private @Nullable ClusterTls identity;
    private String version = "";

    /**
     * Reads the Secret. If it has become invalid, this reports the problem and keeps the last good contents, as the
     * nodes do.
     */
    public ClusterTls load(OwnedObjects objects, Tls tls, ProblemCollector problems) {
        try {
            Secret secret = objects.secret(tls.secretName())
                    .orElseThrow(() -> new IllegalArgumentException("it does not exist"));
            if (identity == null || !version.equals(secret.getMetadata().getResourceVersion())) {
                identity = ClusterTls.parse(
                        AuthSecrets.bytes(secret, ClusterTls.CERTIFICATE),
                        AuthSecrets.bytes(secret, ClusterTls.KEY),
                        AuthSecrets.bytes(secret, ClusterTls.AUTHORITIES));
                version = secret.getMetadata().getResourceVersion();
            }
            return identity;
        } catch (IllegalArgumentException e) {
            ActionRequiredException refusal = new ActionRequiredException(
                    "InvalidSecret", "Correct Secret " + tls.secretName() + ": " + e.getMessage());
            if (identity == null) {
                throw refusal;
            }
            problems.report(refusal.problem());
            return identity;
        }
    }

    public String version() {
        return version;
    }

    /** Reports a certificate that has expired, or that does not cover one of the hostnames that clients are redirected to. */
    public static Optional<ReconcileProblem> check(ClusterTls identity, List<String> hostnames, Instant now) {
        if (identity.expiry().isBefore(now)) {
            return Optional.of(new ReconcileProblem(
                    "CertificateExpired", "Renew the certificate, which expired at " + identity.expiry()));
        }
        return hostnames.stream()
                .filter(hostname -> !identity.coversHostname(hostname))
                .findFirst()
                .map(hostname -> new ReconcileProblem(
                        "CertificateMismatch",
                        "Clients are redirected to " + hostname + ", which the certificate does not name. Add *"
                                + hostname.substring(hostname.indexOf('.'))));
    }
}
