package dev.redshank.e2e.kubernetes;

import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/** For ordered tests that build on each other: a failure skips the rest, and leaves the namespace to be examined. */
final class Story implements ExecutionCondition, AfterEachCallback, AfterAllCallback {
    private final Sandbox sandbox = Sandbox.restricted();
    private boolean failed;

    Sandbox sandbox() {
        return sandbox;
    }

    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        return failed
                ? ConditionEvaluationResult.disabled("an earlier step failed")
                : ConditionEvaluationResult.enabled("all is well so far");
    }

    @Override
    public void afterEach(ExtensionContext context) {
        failed |= context.getExecutionException().isPresent();
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (failed) {
            System.out.println("Namespace " + sandbox.namespace() + " is kept");
        } else {
            sandbox.close();
        }
    }
}
