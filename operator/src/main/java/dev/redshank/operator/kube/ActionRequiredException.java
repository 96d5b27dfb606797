package dev.redshank.operator.kube;

import dev.redshank.operator.status.ReconcileProblem;

/** Thrown when the operator cannot go on until a person has changed something. */
public final class ActionRequiredException extends RuntimeException {
    private final String reason;

    public ActionRequiredException(String reason, String message) {
        super(message);
        this.reason = reason;
    }

    public ReconcileProblem problem() {
        return new ReconcileProblem(reason, String.valueOf(getMessage()));
    }
}
