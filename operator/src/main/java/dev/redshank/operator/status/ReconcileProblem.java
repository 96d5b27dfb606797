package dev.redshank.operator.status;

/** Something that was refused or failed, with a CamelCase reason and a message that says what to do. */
public record ReconcileProblem(String reason, String message) {}
