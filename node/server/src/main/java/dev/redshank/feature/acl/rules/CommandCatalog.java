package dev.redshank.feature.acl.rules;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The commands and categories that rules can name. */
public final class CommandCatalog {
    /** A command, or a subcommand such as {@code config|get}. */
    public record Entry(int id, String name, Set<String> categories) {}

    /** The commands and categories of Redis that this node lacks. Those of modules have a dot in their names. */
    private static final Pattern FOREIGN = Pattern.compile("""
            module\\|(load|loadex|unload)|\\w+\\.\\w+\
            |ar(count|del|delrange|get|getrange|grep|info|insert|lastitems|len|mget|mset|next|op|ring|scan|seek|set)\
            |v(add|card|dim|emb|getattr|info|ismember|links|randmember|range|rem|setattr|sim)\
            |@(array|bloom|cms|cuckoo|json|search|tdigest|timeseries|topk)""");

    private final Map<String, List<Entry>> families = new HashMap<>();
    private final Map<String, List<Entry>> categories = new LinkedHashMap<>();

    /** Each command must come before its subcommands in the entries. */
    public CommandCatalog(List<String> categoryNames, List<Entry> entries) {
        for (String name : categoryNames) {
            categories.put(
                    name,
                    entries.stream()
                            .filter(entry -> entry.categories().contains(name))
                            .toList());
        }
        for (Entry entry : entries) {
            families.put(entry.name(), new ArrayList<>(List.of(entry)));
            int bar = entry.name().indexOf('|');
            if (bar >= 0) {
                family(entry.name().substring(0, bar)).add(entry);
            }
        }
    }

    public Set<String> categoryNames() {
        return Collections.unmodifiableSet(categories.keySet());
    }

    public Optional<List<Entry>> category(String name) {
        return Optional.ofNullable(categories.get(name));
    }

    /** Whether the name, which may be a category's with its @, is known to Redis but not here. Any other unknown name is a mistake. */
    boolean lacks(String name) {
        return FOREIGN.matcher(name).matches() && !knows(name) && !categories.containsKey(name.substring(1));
    }

    boolean knows(String name) {
        return families.containsKey(name);
    }

    /** The named command, followed by its subcommands. */
    List<Entry> family(String name) {
        return Optional.ofNullable(families.get(name)).orElseThrow(RuleException::unknownName);
    }
}
