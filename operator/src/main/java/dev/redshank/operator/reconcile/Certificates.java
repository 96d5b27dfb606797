package dev.redshank.operator.reconcile;

import dev.redshank.api.Tls;
import dev.redshank.operator.access.TlsIdentity;
import dev.redshank.operator.resources.Secrets;
import dev.redshank.operator.status.Problem;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the TLS Secret. The nodes reload its files themselves; this is for the operator's own connections, and for the status. */
final class Certificates {
    private @Nullable TlsIdentity identity;
    private String version = "";

    /**
     * Reads the Secret. If it has become invalid, this reports the problem and keeps the last good contents, as the
     * nodes do.
     */
    TlsIdentity load(OwnedObjects objects, Tls tls, Chores chores) {
        try {
            Secret secret = objects.secret(tls.secretName())
                    .orElseThrow(() -> new IllegalArgumentException("it does not exist"));
            if (identity == null || !version.equals(secret.getMetadata().getResourceVersion())) {
                identity = TlsIdentity.parse(
                        Secrets.bytes(secret, TlsIdentity.CERTIFICATE),
                        Secrets.bytes(secret, TlsIdentity.KEY),
                        Secrets.bytes(secret, TlsIdentity.AUTHORITIES));
                version = secret.getMetadata().getResourceVersion();
            }
            return identity;
        } catch (IllegalArgumentException e) {
            Refusal refusal =
                    new Refusal("InvalidSecret", "Correct Secret " + tls.secretName() + ": " + e.getMessage());
            if (identity == null) {
                throw refusal;
            }
            chores.report(refusal.problem());
            return identity;
        }
    }

    String version() {
        return version;
    }

    /** @param hostnames those that clients are redirected to */
    static Optional<Problem> flaw(TlsIdentity identity, List<String> hostnames, Instant now) {
        if (identity.expiry().isBefore(now)) {
            return Optional.of(
                    new Problem("CertificateExpired", "Renew the certificate, which expired at " + identity.expiry()));
        }
        return hostnames.stream()
                .filter(hostname -> !identity.names(hostname))
                .findFirst()
                .map(hostname -> new Problem(
                        "CertificateMismatch",
                        "Clients are redirected to " + hostname + ", which the certificate does not name. Add *"
                                + hostname.substring(hostname.indexOf('.'))));
    }
}
