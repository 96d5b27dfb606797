package dev.redshank.rdb;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** What an RDB file holds besides keys: aux fields, and the source of each function library. */
public record RdbMetadata(Map<String, String> aux, List<String> libraries, SkippedKeys skippedKeys) {
    /** The keys that a load has left out for their types, and a description of the first few. */
    public record SkippedKeys(long count, List<String> first) {}

    public static final RdbMetadata NONE = new RdbMetadata(Map.of(), List.of());
    public static final String DATABASE_AUX_PREFIX = "redshank-note-";

    /** The aux field that says where the data has come from. Only replication reads its text. */
    public static final String HISTORY = "redshank-history";

    /** The aux field that gives, for data from an AOF, the replication offset after its last command. */
    public static final String LAST_WRITE = "redshank-last-write";

    public RdbMetadata(Map<String, String> aux, List<String> libraries) {
        this(aux, libraries, new SkippedKeys(0, List.of()));
    }

    /** The aux fields that belong to {@code Database.auxFields}, by their names without the prefix. */
    public Map<String, String> auxFields() {
        return aux.entrySet().stream()
                .filter(field -> field.getKey().startsWith(DATABASE_AUX_PREFIX))
                .collect(Collectors.toMap(
                        field -> field.getKey().substring(DATABASE_AUX_PREFIX.length()), Map.Entry::getValue));
    }

    public OptionalLong number(String name) {
        try {
            return OptionalLong.of(Long.parseLong(aux.getOrDefault(name, "")));
        } catch (NumberFormatException e) {
            return OptionalLong.empty();
        }
    }
}
