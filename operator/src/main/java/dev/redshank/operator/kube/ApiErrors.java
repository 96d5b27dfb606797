package dev.redshank.operator.kube;

import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;

/** Interprets the errors of the Kubernetes API. */
public final class ApiErrors {
    private ApiErrors() {}

    /** Whether an object changed after it was read. That is no problem: the next reconciliation starts from its new state. */
    public static boolean isConflict(RuntimeException e) {
        return e instanceof KubernetesClientException api && api.getCode() == HttpURLConnection.HTTP_CONFLICT;
    }

    /** The API server's own message if there is one, since the client's also quotes the whole request. */
    public static String cause(RuntimeException e) {
        return String.valueOf(
                e instanceof KubernetesClientException api && api.getStatus() != null
                        ? api.getStatus().getMessage()
                        : e.getMessage());
    }

    public static boolean isNamespaceTerminating(KubernetesClientException e) {
        return e.getStatus() != null
                && e.getStatus().getDetails() != null
                && e.getStatus().getDetails().getCauses().stream()
                        .anyMatch(cause -> "NamespaceTerminating".equals(cause.getReason()));
    }
}
