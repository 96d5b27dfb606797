package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.Resources;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Warns of sizes that Kubernetes accepts and that will fail later. They do not keep a cluster from being ready. */
final class SizeWarnings {
    private static final long SMALLEST_USEFUL_BYTES = 16 << 20;

    private SizeWarnings() {}

    static Condition condition(Conditions conditions, RedisClusterSpec spec) {
        Optional<Resources> resources = Optional.ofNullable(spec.resources());
        List<String> warnings = new ArrayList<>();
        resources
                .map(Resources::requests)
                .map(Resources.Amounts::memory)
                .filter(SizeWarnings::isTiny)
                .ifPresent(memory -> warnings.add(tiny("resources.requests.memory", memory)));
        Quantity volume = spec.storage().size();
        if (!spec.storage().ephemeral() && isTiny(volume)) {
            warnings.add(tiny("storage.size", volume));
        } else if (!spec.storage().ephemeral()) {
            resources
                    .map(Resources::limits)
                    .map(Resources.Amounts::memory)
                    .filter(memory -> volume.compareTo(memory) < 0)
                    .ifPresent(
                            memory -> warnings.add("spec.storage.size is " + volume + ", less than the memory limit of "
                                    + memory + ", so a full node could not save its data"));
        }
        return warnings.isEmpty()
                ? conditions.of(Conditions.UNDERSIZED, false, "AsExpected", "No size looks too small")
                : conditions.of(Conditions.UNDERSIZED, true, "SizeTooSmall", String.join(". ", warnings));
    }

    private static boolean isTiny(Quantity size) {
        return size.getNumericalAmount().doubleValue() < SMALLEST_USEFUL_BYTES;
    }

    private static String tiny(String field, Quantity size) {
        return "spec." + field + " is " + size + ", under 16Mi; the suffix m means thousandths of a byte";
    }
}
