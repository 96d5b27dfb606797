package dev.redshank.rdb;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** What an RDB file holds besides keys: named facts, and the source of each function library. */
public record RdbMetadata(Map<String, String> aux, List<String> libraries) {
    public static final RdbMetadata NONE = new RdbMetadata(Map.of(), List.of());
    public static final String NOTE_PREFIX = "redshank-note-";

    /** The fact that says where the data has come from. Only replication reads its text. */
    public static final String HISTORY = "redshank-history";

    /** From an AOF, the replication offset after its last command. */
    public static final String LAST_WRITE = "redshank-last-write";

    /** The facts that hold {@code Database.notes}, by the notes' names. */
    public Map<String, String> auxFields() {
        return aux.entrySet().stream()
                .filter(fact -> fact.getKey().startsWith(NOTE_PREFIX))
                .collect(Collectors.toMap(fact -> fact.getKey().substring(NOTE_PREFIX.length()), Map.Entry::getValue));
    }

    public OptionalLong number(String name) {
        try {
            return OptionalLong.of(Long.parseLong(aux.getOrDefault(name, "")));
        } catch (NumberFormatException e) {
            return OptionalLong.empty();
        }
    }
}
