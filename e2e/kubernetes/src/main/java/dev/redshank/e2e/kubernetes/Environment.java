package dev.redshank.e2e.kubernetes;

import java.util.Objects;

final class Environment {
    private Environment() {}

    static String require(String variable) {
        return Objects.requireNonNull(System.getenv(variable), () -> "set the environment variable " + variable);
    }
}
