package dev.redshank.persistence.rdb;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** What an RDB file holds besides keys: named facts, and the source of each function library. */
public record RdbMetadata(Map<String, String> aux, List<String> libraries) {
    public static final RdbMetadata NONE = new RdbMetadata(Map.of(), List.of());

    public OptionalLong number(String name) {
        try {
            return OptionalLong.of(Long.parseLong(aux.getOrDefault(name, "")));
        } catch (NumberFormatException e) {
            return OptionalLong.empty();
        }
    }
}
