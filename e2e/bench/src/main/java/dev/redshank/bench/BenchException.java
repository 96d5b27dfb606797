package dev.redshank.bench;

/** A run that cannot go on, with a message for the person who started it. */
final class BenchException extends RuntimeException {
    BenchException(String message) {
        super(message);
    }
}
