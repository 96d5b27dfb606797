package dev.redshank.plugin;

/** Ends the plugin with a message for the user. */
final class PluginException extends RuntimeException {
    PluginException(String message) {
        super(message);
    }
}
