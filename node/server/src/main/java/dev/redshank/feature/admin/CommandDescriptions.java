package dev.redshank.feature.admin;

import dev.redshank.engine.Command;
import dev.redshank.engine.spec.Documentation;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.memory.Text;
import dev.redshank.resp.ReplyTree;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The replies of COMMAND INFO and COMMAND DOCS, as trees for {@link ReplyTree}. */
final class CommandDescriptions {
    private CommandDescriptions() {}

    static List<Object> info(Command command) {
        int[] range = legacyKeyRange(command);
        return List.of(
                command.name(),
                command.arity(),
                statuses(Stream.of(Flag.values())
                        .filter(flag -> flag.isShown() && command.has(flag))
                        .map(flag -> Text.lowerCase(flag.name()))),
                range[0],
                range[1],
                range[2],
                statuses(command.categories().stream().map(category -> "@" + category.label())),
                new LinkedHashSet<>(command.tipList()),
                ordered(command.keySpecs().stream().map(CommandDescriptions::keySpec)),
                command.subcommands().isEmpty()
                        ? Set.of()
                        : command.subcommands().stream()
                                .map(CommandDescriptions::info)
                                .toList());
    }

    static Map<String, Object> docs(List<Command> commands) {
        Map<String, Object> all = new LinkedHashMap<>();
        for (Command command : commands) {
            Documentation documentation = command.documentation();
            Map<String, Object> docs =
                    map("summary", documentation.summary(), "since", documentation.since(), "group", command.group());
            if (!documentation.syntax().isEmpty()) {
                docs.put(
                        "arguments",
                        SyntaxParser.parse(
                                documentation.syntax(), command.keySpecs().size()));
            }
            if (!command.subcommands().isEmpty()) {
                docs.put("subcommands", docs(command.subcommands()));
            }
            all.put(command.name(), docs);
        }
        return all;
    }

    static Set<Object> statuses(Stream<String> words) {
        return ordered(words.map(ReplyTree.Status::new));
    }

    /** Builds an ordered map from alternating names and values. */
    static Map<String, Object> map(Object... pairs) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            map.put((String) pairs[i], pairs[i + 1]);
        }
        return map;
    }

    private static Set<Object> ordered(Stream<?> elements) {
        return elements.collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /**
     * Returns the first key, last key and step of COMMAND INFO. They cover only adjacent key specs with fixed
     * positions.
     */
    private static int[] legacyKeyRange(Command command) {
        int[] range = {0, 0, 0};
        for (KeySpec spec : command.keySpecs()) {
            if (spec.begin() instanceof KeySpec.AtIndex at
                    && spec.find() instanceof KeySpec.Range find
                    && (range[0] == 0 || at.index() == range[1] + 1)) {
                range[0] = range[0] == 0 ? at.index() : range[0];
                range[1] = find.last() < 0 ? find.last() : at.index() + find.last();
                range[2] = find.step();
            }
        }
        return range;
    }

    private static Map<String, Object> keySpec(KeySpec spec) {
        Map<String, Object> begin = switch (spec.begin()) {
            case KeySpec.AtIndex at -> typed("index", "index", at.index());
            case KeySpec.AfterKeyword after ->
                typed("keyword", "keyword", after.keyword(), "startfrom", after.searchFrom());
            case KeySpec.Unknown _ -> typed("unknown");
        };
        Map<String, Object> find = switch (spec.find()) {
            case KeySpec.Range range ->
                typed("range", "lastkey", range.last(), "keystep", range.step(), "limit", range.limit());
            case KeySpec.Counted counted -> typed("keynum", "keynumidx", 0, "firstkey", 1, "keystep", counted.step());
            case KeySpec.Unknown _ -> typed("unknown");
        };
        return map("flags", statuses(spec.use().flags().stream()), "begin_search", begin, "find_keys", find);
    }

    private static Map<String, Object> typed(String type, Object... details) {
        return map("type", type, "spec", map(details));
    }
}
