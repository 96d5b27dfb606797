package dev.redshank.operator;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.time.OperatorClock;
import io.fabric8.kubernetes.api.model.ListOptionsBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.OperatorException;
import io.javaoperatorsdk.operator.RegisteredController;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the controllers to those of the named namespaces that they may read. A deleted namespace takes their Role with it. */
record WatchedNamespaces(Set<String> named, KubernetesClient client, OperatorClock clock) {
    private static final Logger LOG = LoggerFactory.getLogger(WatchedNamespaces.class);
    private static final Duration PERIOD = Duration.ofSeconds(10);

    /** Waits until there is one, because the SDK cannot watch none. */
    Set<String> awaitReadable() {
        Set<String> readable = readable();
        while (readable.isEmpty()) {
            LOG.warn("None of the namespaces {} can be read", named);
            clock.sleep(PERIOD);
            readable = readable();
        }
        return readable;
    }

    /** Never returns. */
    void follow(Set<String> first, List<RegisteredController<?>> controllers) {
        for (Set<String> current = first; ; clock.sleep(PERIOD)) {
            try {
                Set<String> readable = awaitReadable();
                if (!readable.equals(current)) {
                    LOG.warn("Watching {} of {}", readable, named);
                    controllers.forEach(controller -> controller.changeNamespaces(readable));
                    current = readable;
                }
            } catch (KubernetesClientException | OperatorException e) {
                LOG.warn("Could not check the namespaces: {}", e.getMessage());
            }
        }
    }

    private Set<String> readable() {
        return named.stream().filter(this::isReadable).collect(Collectors.toSet());
    }

    private boolean isReadable(String namespace) {
        try {
            client.resources(RedisCluster.class)
                    .inNamespace(namespace)
                    .list(new ListOptionsBuilder().withLimit(1L).build());
            return true;
        } catch (KubernetesClientException e) {
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
                throw e;
            }
            return false;
        }
    }
}
