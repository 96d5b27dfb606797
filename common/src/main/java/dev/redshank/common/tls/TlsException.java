package dev.redshank.common.tls;

import java.util.Objects;

/** TLS cannot be set up as it is configured. The message names the cause and never holds a secret. */
public final class TlsException extends Exception {
    public TlsException(String reason) {
        super(reason, null, false, false);
    }

    public String reason() {
        return Objects.requireNonNull(getMessage());
    }
}
