package dev.redshank.operator;

import dev.redshank.operator.reconcile.RedisClusterReconciler;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.javaoperatorsdk.operator.Operator;
import java.time.Duration;
import java.util.concurrent.Executors;
import org.slf4j.LoggerFactory;

public final class Main {
    private static final String NODE_IMAGE_VARIABLE = "REDSHANK_NODE_IMAGE";
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(5);

    /** The default of ten seconds is too short for the first requests of a JVM on a busy worker. */
    private static final int REQUEST_TIMEOUT_MS = 60_000;

    private Main() {}

    public static void main(String[] args) throws InterruptedException {
        String nodeImage = System.getenv(NODE_IMAGE_VARIABLE);
        if (nodeImage == null || nodeImage.isBlank()) {
            System.err.println(
                    "Set " + NODE_IMAGE_VARIABLE + " to the image for clusters that name none in spec.image.");
            System.exit(2);
            return;
        }
        try {
            start(nodeImage);
        } catch (RuntimeException e) {
            // The client's threads would keep the process alive, looking healthy and doing nothing.
            LoggerFactory.getLogger(Main.class).error("The operator could not start", e);
            System.exit(1);
        }
        Thread.currentThread().join();
    }

    private static void start(String nodeImage) {
        KubernetesClient client = new KubernetesClientBuilder()
                .editOrNewConfig()
                .withRequestTimeout(REQUEST_TIMEOUT_MS)
                .endConfig()
                .build();
        Operator operator = new Operator(settings -> settings.withKubernetesClient(client)
                // A thread for each pass, so that clusters whose nodes hang cannot use up a pool and delay the others.
                .withExecutorService(Executors.newVirtualThreadPerTaskExecutor())
                .withReconciliationTerminationTimeout(SHUTDOWN_TIMEOUT));
        operator.register(new RedisClusterReconciler(nodeImage));
        operator.installShutdownHook(SHUTDOWN_TIMEOUT);
        operator.start();
    }
}
