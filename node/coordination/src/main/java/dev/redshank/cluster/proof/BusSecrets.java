package dev.redshank.cluster.proof;

import java.util.List;
import java.util.stream.Stream;

/** The directives that authenticate the bus. An empty string means that there is no such secret. */
public record BusSecrets(String secret, String also, boolean required, long graceMs) {
    public static final BusSecrets NONE = new BusSecrets("", "", true, 0);

    /** The secrets that a peer may prove, the preferred one first. */
    List<String> accepted() {
        return Stream.of(secret, also)
                .filter(text -> !text.isEmpty())
                .distinct()
                .toList();
    }

    boolean closeTheBus() {
        return required && !secret.isEmpty();
    }

    @Override
    public String toString() {
        return "(secrets)";
    }
}
