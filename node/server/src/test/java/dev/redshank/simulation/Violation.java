package dev.redshank.simulation;

import java.util.function.Supplier;

/** The nodes have broken a promise. */
public final class Violation extends AssertionError {
    public Violation(String message) {
        super(message);
    }

    public static void check(boolean holds, Supplier<String> problem) {
        if (!holds) {
            throw new Violation(problem.get());
        }
    }
}
