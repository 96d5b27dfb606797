package dev.redshank.operator;

import dev.redshank.operator.reconcile.RedisClusterReconciler;
import io.javaoperatorsdk.operator.Operator;
import java.time.Duration;
import java.util.concurrent.Executors;

public final class Main {
    private static final String NODE_IMAGE_VARIABLE = "REDSHANK_NODE_IMAGE";
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(5);

    private Main() {}

    public static void main(String[] args) throws InterruptedException {
        String nodeImage = System.getenv(NODE_IMAGE_VARIABLE);
        if (nodeImage == null || nodeImage.isBlank()) {
            System.err.println(
                    "Set " + NODE_IMAGE_VARIABLE + " to the image for clusters that name none in spec.image.");
            System.exit(2);
            return;
        }
        // A thread for each pass, so that clusters whose nodes hang cannot use up a pool and delay the others.
        Operator operator =
                new Operator(settings -> settings.withExecutorService(Executors.newVirtualThreadPerTaskExecutor())
                        .withReconciliationTerminationTimeout(SHUTDOWN_TIMEOUT));
        operator.register(new RedisClusterReconciler(nodeImage));
        operator.installShutdownHook(SHUTDOWN_TIMEOUT);
        operator.start();
        Thread.currentThread().join();
    }
}
