package dev.redshank.operator.kube;

import dev.redshank.operator.nodes.NodeException;
import dev.redshank.operator.status.ReconcileProblem;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Collects the problems of one reconciliation, so that a task that fails does not keep the cluster from healing. */
public final class ProblemCollector {
    private final List<ReconcileProblem> problems = new ArrayList<>();

    /** Describes a failure for the status. A conflict is thrown again, so that the reconciliation starts over. */
    public static ReconcileProblem describe(String what, RuntimeException e) {
        if (ApiErrors.isConflict(e)) {
            throw e;
        }
        return e instanceof ActionRequiredException refusal
                ? refusal.problem()
                : new ReconcileProblem("StepFailed", what + " failed: " + ApiErrors.cause(e));
    }

    /** Runs the task, and returns whether it succeeded. */
    public boolean attempt(String what, Runnable task) {
        return attemptOrElse(
                what,
                () -> {
                    task.run();
                    return true;
                },
                false);
    }

    /** Returns the task's result, or the fallback if the task failed. */
    public <T> T attemptOrElse(String what, Supplier<T> task, T fallback) {
        try {
            return task.get();
        } catch (ActionRequiredException | KubernetesClientException | NodeException e) {
            problems.add(describe(what, e));
            return fallback;
        }
    }

    public void report(ReconcileProblem problem) {
        problems.add(problem);
    }

    public List<ReconcileProblem> problems() {
        return problems;
    }
}
