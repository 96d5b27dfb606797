package dev.redshank.operator;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operator's environment variables. An empty set of namespaces means all of them. */
record OperatorOptions(String nodeImage, Set<String> namespaces, Optional<Lease> lease, int httpPort) {
    private static final Pattern NAMESPACE = Pattern.compile("[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?");

    /** A Lease in the operator's own namespace, and the name under which this replica holds it. */
    record Lease(String name, String identity) {}

    /** Throws {@link IllegalArgumentException} with a message for the user. */
    static OperatorOptions from(Map<String, String> environment) {
        Function<String, Optional<String>> variable = name ->
                Optional.ofNullable(environment.get(name)).map(String::strip).filter(value -> !value.isEmpty());
        return new OperatorOptions(
                variable.apply("REDSHANK_NODE_IMAGE")
                        .orElseThrow(() -> new IllegalArgumentException(
                                "Set REDSHANK_NODE_IMAGE to the image for clusters that name none in spec.image.")),
                variable.apply("REDSHANK_WATCH_NAMESPACES")
                        .map(OperatorOptions::namespaces)
                        .orElse(Set.of()),
                variable.apply("REDSHANK_LEASE")
                        .map(
                                name -> new Lease(
                                        name,
                                        variable.apply("REDSHANK_POD_NAME")
                                                .orElseThrow(
                                                        () -> new IllegalArgumentException(
                                                                "With REDSHANK_LEASE, set REDSHANK_POD_NAME to a name that no other replica has.")))),
                variable.apply("REDSHANK_HTTP_PORT").map(OperatorOptions::port).orElse(8080));
    }

    private static Set<String> namespaces(String list) {
        Set<String> names = Stream.of(list.split(",", -1)).map(String::strip).collect(Collectors.toSet());
        for (String name : names) {
            if (!NAMESPACE.matcher(name).matches()) {
                throw new IllegalArgumentException("REDSHANK_WATCH_NAMESPACES holds '" + name
                        + "', which is not a namespace's name. Separate names by commas, or leave it empty for all.");
            }
        }
        return names;
    }

    private static int port(String text) {
        if (!text.matches("[1-9][0-9]{0,4}") || Integer.parseInt(text) > 65_535) {
            throw new IllegalArgumentException("REDSHANK_HTTP_PORT is '" + text + "', and must be from 1 to 65535.");
        }
        return Integer.parseInt(text);
    }
}
