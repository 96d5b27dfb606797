package dev.redshank.operator.reconcile;

import dev.redshank.operator.status.Problem;

/** Thrown when the operator cannot go on until a person has changed something. */
final class Refusal extends RuntimeException {
    private final String reason;

    Refusal(String reason, String message) {
        super(message);
        this.reason = reason;
    }

    Problem problem() {
        return new Problem(reason, String.valueOf(getMessage()));
    }
}
