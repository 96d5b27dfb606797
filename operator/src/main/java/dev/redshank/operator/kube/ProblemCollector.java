package dev.redshank.operator.kube;

import dev.redshank.operator.nodes.NodeException;
import dev.redshank.operator.status.ReconcileProblem;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.List;

/**
 * Collects the problems of one reconciliation, so that a task that fails is reported and does not keep the cluster from
 * healing.
 */
public final class ProblemCollector {
    private final List<ReconcileProblem> problems = new ArrayList<>();

    /** Whether an object changed under us, which only means that the next pass should start from its new state. */
    public static boolean isConflict(RuntimeException e) {
        return e instanceof KubernetesClientException api && api.getCode() == HttpURLConnection.HTTP_CONFLICT;
    }

    public static ReconcileProblem problem(String what, RuntimeException e) {
        if (isConflict(e)) {
            throw e;
        }
        return e instanceof ActionRequiredException refusal
                ? refusal.problem()
                : new ReconcileProblem("StepFailed", what + " failed: " + cause(e));
    }

    public static String cause(RuntimeException e) {
        return String.valueOf(
                e instanceof KubernetesClientException api && api.getStatus() != null
                        ? api.getStatus().getMessage()
                        : e.getMessage());
    }

    public boolean attempt(String what, Runnable task) {
        try {
            task.run();
            return true;
        } catch (ActionRequiredException | KubernetesClientException | NodeException e) {
            problems.add(problem(what, e));
            return false;
        }
    }

    public void report(ReconcileProblem problem) {
        problems.add(problem);
    }

    public List<ReconcileProblem> problems() {
        return problems;
    }
}
