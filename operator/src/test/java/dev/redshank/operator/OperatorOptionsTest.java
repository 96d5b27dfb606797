package dev.redshank.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperatorOptionsTest {
    @Test
    void anImageAloneWatchesEverythingWithoutElection() {
        assertThat(parse("REDSHANK_WATCH_NAMESPACES", " "))
                .isEqualTo(new OperatorOptions("image", Set.of(), Optional.empty(), 8080));
    }

    @Test
    void namespacesAreSeparatedByCommas() {
        assertThat(parse("REDSHANK_WATCH_NAMESPACES", "a, b-1").namespaces()).containsOnly("a", "b-1");
    }

    @ParameterizedTest
    @CsvSource({
        "REDSHANK_WATCH_NAMESPACES, ',', not a namespace's name",
        "REDSHANK_WATCH_NAMESPACES, a b, not a namespace's name",
        "REDSHANK_LEASE, lease, REDSHANK_POD_NAME",
        "REDSHANK_HTTP_PORT, 65536, from 1 to 65535",
        "REDSHANK_NODE_IMAGE, ' ', spec.image"
    })
    void aBadVariableIsNamed(String name, String value, String advice) {
        assertThatThrownBy(() -> parse(name, value)).hasMessageContainingAll(name, advice);
    }

    private static OperatorOptions parse(String name, String value) {
        Map<String, String> environment = new HashMap<>(Map.of("REDSHANK_NODE_IMAGE", "image"));
        environment.put(name, value);
        return OperatorOptions.from(environment);
    }
}
