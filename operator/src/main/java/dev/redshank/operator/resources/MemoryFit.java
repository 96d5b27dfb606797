package dev.redshank.operator.resources;

import dev.redshank.api.Resources;
import dev.redshank.common.memory.MaxMemory;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.ServerState;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Compares the data with the memory that it has, and with what the spec would leave it. */
public record MemoryFit(ObservedTopology topology) {
    private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,12})([kmg]?)(b?)");

    /** Says why pods must not restart with the spec's memory limit. */
    public Optional<String> whyLimitIsTooLow() {
        Resources resources = topology.desired().spec().resources();
        if (resources == null
                || resources.limits() == null
                || resources.limits().memory() == null) {
            return Optional.empty();
        }
        long limit = resources.limits().memory().getNumericalAmount().longValue();
        long fitting = MaxMemory.fitting(limit);
        // A replica loads all of its primary's data, even where the policy would evict some.
        long room = evicts() || config().containsKey("maxmemory") ? limit - MaxMemory.JVM_BYTES : fitting;
        return describe(node -> node.info().usedBytes() > room
                        && (node.info().maxBytes() == 0 || node.info().maxBytes() > fitting))
                .map(shards -> "limits.memory leaves room for " + mebibytes(room) + " of data, and " + shards
                        + ". The pods are not updated until you raise it, add shards or delete keys");
    }

    /** Says why the directive maxmemory must not get this value. */
    public Optional<String> whyMaxmemoryIsTooLow(String value) {
        Matcher size = SIZE.matcher(value);
        if (!size.matches() || evicts()) {
            return Optional.empty();
        }
        int power =
                size.group(2).isEmpty() ? 0 : 1 + "kmg".indexOf(size.group(2).toLowerCase(Locale.ROOT));
        double bytes = Long.parseLong(size.group(1)) * Math.pow(size.group(3).isEmpty() ? 1000 : 1024, power);
        return describe(node -> bytes > 0
                && node.info().usedBytes() > bytes
                && (node.info().maxBytes() == 0 || node.info().maxBytes() > bytes));
    }

    /** Names the shards that refuse writes for lack of memory. */
    public Optional<String> whoIsFull() {
        return describe(node -> !evicts()
                        && node.info().maxBytes() > 0
                        && node.info().usedBytes() > node.info().maxBytes())
                .map(shards -> "Writes are refused at maxmemory: " + shards
                        + ". Raise the memory limit, add shards or delete keys");
    }

    private Optional<String> describe(Predicate<ServerState> chosen) {
        return topology.owners().stream()
                .filter(chosen)
                .map(owner -> "shard " + owner.shard() + " holds "
                        + mebibytes(owner.info().usedBytes()))
                .reduce((first, second) -> first + ", " + second);
    }

    private boolean evicts() {
        return !config().getOrDefault("maxmemory-policy", "noeviction").equalsIgnoreCase("noeviction");
    }

    private Map<String, String> config() {
        return Objects.requireNonNullElse(topology.desired().spec().config(), Map.of());
    }

    private static String mebibytes(long bytes) {
        return (bytes >> 20) + "Mi";
    }
}
