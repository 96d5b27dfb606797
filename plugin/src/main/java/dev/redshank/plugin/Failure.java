package dev.redshank.plugin;

/** Ends the plugin with a message for the user. */
final class Failure extends RuntimeException {
    Failure(String message) {
        super(message);
    }
}
