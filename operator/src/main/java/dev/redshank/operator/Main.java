package dev.redshank.operator;

import dev.redshank.operator.backup.BackupReconciler;
import dev.redshank.operator.metrics.HttpEndpoints;
import dev.redshank.operator.metrics.OperatorHealth;
import dev.redshank.operator.metrics.OperatorMetrics;
import dev.redshank.operator.reconcile.RedisClusterReconciler;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.PodDefaults;
import dev.redshank.operator.time.OperatorClock;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.RegisteredController;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the operator: the HTTP endpoints, leader election, and then the two controllers. */
public final class Main {
    private static final Logger LOG = LoggerFactory.getLogger(Main.class);
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(5);

    /** The client's default of ten seconds is too short for a JVM's first requests on a busy worker node. */
    private static final int REQUEST_TIMEOUT_MS = 60_000;

    private Main() {}

    public static void main(String[] args) throws InterruptedException {
        OperatorOptions options;
        try {
            options = OperatorOptions.from(System.getenv());
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage());
            System.exit(2);
            return;
        }
        try {
            start(options);
        } catch (IOException | RuntimeException e) {
            // The client's threads would keep the process alive, doing nothing.
            LOG.error("The operator could not start", e);
            System.exit(1);
        }
        Thread.currentThread().join();
    }

    private static void start(OperatorOptions options) throws IOException {
        OperatorClock clock = OperatorClock.system();
        KubernetesClient client = new KubernetesClientBuilder()
                .editOrNewConfig()
                .withRequestTimeout(REQUEST_TIMEOUT_MS)
                .endConfig()
                .build();
        PodDefaults defaults =
                new PodDefaults(options.nodeImage(), client.getApiGroup("security.openshift.io") == null);
        RedisClusterReconciler clusters = new RedisClusterReconciler(defaults, NodeConfig.PORT, clock);
        BackupReconciler backups = new BackupReconciler(defaults, clock);
        OperatorHealth health = new OperatorHealth(clock);
        OperatorMetrics metrics = new OperatorMetrics(health::isLeading, clusters::reports, backups::backups);
        HttpEndpoints.serve(new InetSocketAddress(options.httpPort()), health, metrics);

        Operator operator = operator(client, new ReconcileTimer(metrics, clock));
        Optional<LeaderElection> election =
                options.lease().map(lease -> new LeaderElection(lease, clock, health::standBy));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            operator.stop();
            election.ifPresent(LeaderElection::resign);
        }));
        election.ifPresent(LeaderElection::awaitLeadership);

        WatchedNamespaces namespaces = new WatchedNamespaces(options.namespaces(), client, clock);
        Set<String> watched = options.namespaces().isEmpty() ? Set.of() : namespaces.awaitReadable();
        List<RegisteredController<?>> controllers =
                List.of(register(operator, clusters, watched), register(operator, backups, watched));
        operator.start();
        health.lead(operator.getRuntimeInfo()::allEventSourcesAreHealthy);
        LOG.info("Watching {}", watched.isEmpty() ? "all namespaces" : watched);
        if (!watched.isEmpty()) {
            namespaces.follow(watched, controllers);
        }
    }

    private static <T extends HasMetadata> RegisteredController<T> register(
            Operator operator, Reconciler<T> reconciler, Set<String> namespaces) {
        return operator.register(reconciler, controller -> {
            if (!namespaces.isEmpty()) {
                controller.settingNamespaces(namespaces);
            }
        });
    }

    private static Operator operator(KubernetesClient client, ReconcileTimer timer) {
        return new Operator(settings -> settings.withKubernetesClient(client)
                .withMetrics(timer)
                // Each reconciliation gets its own thread, so that clusters whose nodes hang cannot use up a pool.
                .withExecutorService(Executors.newVirtualThreadPerTaskExecutor())
                .withReconciliationTerminationTimeout(SHUTDOWN_TIMEOUT));
    }
}
