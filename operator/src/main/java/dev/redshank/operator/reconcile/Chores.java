package dev.redshank.operator.reconcile;

import dev.redshank.operator.nodes.NodeException;
import dev.redshank.operator.status.Problem;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.List;

/**
 * Collects the problems of one reconciliation, so that a task that fails is reported and does not keep the cluster from
 * healing.
 */
final class Chores {
    private final List<Problem> problems = new ArrayList<>();

    /** Whether an object changed under us, which only means that the next pass should start from its new state. */
    static boolean isRace(RuntimeException e) {
        return e instanceof KubernetesClientException api && api.getCode() == HttpURLConnection.HTTP_CONFLICT;
    }

    static Problem problem(String what, RuntimeException e) {
        if (isRace(e)) {
            throw e;
        }
        return e instanceof Refusal refusal
                ? refusal.problem()
                : new Problem("StepFailed", what + " failed: " + cause(e));
    }

    static String cause(RuntimeException e) {
        return String.valueOf(
                e instanceof KubernetesClientException api && api.getStatus() != null
                        ? api.getStatus().getMessage()
                        : e.getMessage());
    }

    boolean attempt(String what, Runnable chore) {
        try {
            chore.run();
            return true;
        } catch (Refusal | KubernetesClientException | NodeException e) {
            problems.add(problem(what, e));
            return false;
        }
    }

    void report(Problem problem) {
        problems.add(problem);
    }

    List<Problem> problems() {
        return problems;
    }
}
