package dev.redshank.operator;

import dev.redshank.operator.backup.BackupReconciler;
import dev.redshank.operator.metrics.HttpEndpoints;
import dev.redshank.operator.metrics.OperatorHealth;
import dev.redshank.operator.metrics.OperatorMetrics;
import dev.redshank.operator.reconcile.RedisClusterReconciler;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.time.OperatorClock;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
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
        RedisClusterReconciler reconciler = new RedisClusterReconciler(options.nodeImage(), NodeConfig.PORT, clock);
        OperatorHealth health = new OperatorHealth(clock);
        OperatorMetrics metrics = new OperatorMetrics(health::isLeading, reconciler::reports);
        HttpEndpoints.serve(new InetSocketAddress(options.httpPort()), health, metrics);

        // The operator is built before the election, so that a standby has little left to do when it takes over.
        Operator operator = operator(new ReconcileTimer(metrics, clock));
        register(operator, reconciler, options);
        register(operator, new BackupReconciler(options.nodeImage(), clock), options);
        Optional<LeaderElection> election = options.lease().map(lease -> new LeaderElection(lease, health::standBy));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            operator.stop();
            election.ifPresent(LeaderElection::resign);
        }));
        election.ifPresent(LeaderElection::awaitLeadership);
        operator.start();
        health.lead(operator.getRuntimeInfo()::allEventSourcesAreHealthy);
        LOG.info("Watching {}", options.namespaces().isEmpty() ? "all namespaces" : options.namespaces());
    }

    private static <T extends HasMetadata> void register(
            Operator operator, Reconciler<T> reconciler, OperatorOptions options) {
        operator.register(reconciler, controller -> {
            if (!options.namespaces().isEmpty()) {
                controller.settingNamespaces(options.namespaces());
            }
        });
    }

    private static Operator operator(ReconcileTimer timer) {
        KubernetesClient client = new KubernetesClientBuilder()
                .editOrNewConfig()
                .withRequestTimeout(REQUEST_TIMEOUT_MS)
                .endConfig()
                .build();
        return new Operator(settings -> settings.withKubernetesClient(client)
                .withMetrics(timer)
                // Each reconciliation gets its own thread, so that clusters whose nodes hang cannot use up a pool.
                .withExecutorService(Executors.newVirtualThreadPerTaskExecutor())
                .withReconciliationTerminationTimeout(SHUTDOWN_TIMEOUT));
    }
}
