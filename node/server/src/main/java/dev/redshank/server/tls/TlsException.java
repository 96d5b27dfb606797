package dev.redshank.server.tls;

import java.util.Objects;

/** TLS cannot be set up as it is configured. The message names the cause and never holds a secret. */
final class TlsException extends Exception {
    TlsException(String reason) {
        super(reason, null, false, false);
    }

    String reason() {
        return Objects.requireNonNull(getMessage());
    }
}
