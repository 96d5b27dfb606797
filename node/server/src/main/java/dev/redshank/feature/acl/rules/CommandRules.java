package dev.redshank.feature.acl.rules;

import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Which commands a selector allows, and the rules that say so. */
public final class CommandRules {
    /** The ids of the commands that are exceptions to {@link #allByDefault}. */
    private final BitSet exceptions = new BitSet(0);

    private final Map<Integer, Set<String>> firstArguments = new HashMap<>();
    /** Each name that a rule has mentioned, latest last, and whether it was allowed. */
    private final Map<String, Boolean> history = new LinkedHashMap<>();

    private boolean allByDefault;

    public boolean allows(int commandId) {
        return allByDefault != exceptions.get(commandId);
    }

    /** Returns the first arguments, in lower case, that allow a command which is otherwise denied, as in +select|1. */
    public Set<String> firstArguments(int commandId) {
        return firstArguments.getOrDefault(commandId, Set.of());
    }

    public String describe() {
        StringBuilder text = new StringBuilder(allByDefault ? "+@all" : "-@all");
        history.forEach((name, allowed) -> text.append(allowed ? " +" : " -").append(name));
        return text.toString();
    }

    boolean allowsAll() {
        return allByDefault && exceptions.isEmpty();
    }

    void copyFrom(CommandRules other) {
        allByDefault = other.allByDefault;
        exceptions.or(other.exceptions);
        other.firstArguments.forEach((id, words) -> firstArguments.put(id, new HashSet<>(words)));
        history.putAll(other.history);
    }

    void setAll(boolean allowed) {
        allByDefault = allowed;
        exceptions.clear();
        firstArguments.clear();
        history.clear();
    }

    /** Applies a + or - rule. The name is the text after the sign, in lower case. */
    void set(String name, boolean allowed, CommandCatalog catalog) {
        if (name.equals("@all")) {
            setAll(allowed);
            return;
        }
        // A rule for what this node lacks acts on nothing. It is kept for a server that has the command.
        if (!catalog.lacks(name)) {
            change(name, allowed, catalog);
        }
        history.remove(name);
        history.put(name, allowed);
    }

    private void change(String name, boolean allowed, CommandCatalog catalog) {
        if (name.startsWith("@")) {
            set(catalog.category(name.substring(1)).orElseThrow(RuleException::unknownName), allowed);
        } else if (allowed && name.contains("|") && !catalog.knows(name)) {
            allowFirstArgument(name, catalog);
        } else {
            set(catalog.family(name), allowed);
            String children = name + "|";
            history.keySet().removeIf(earlier -> earlier.startsWith(children));
        }
    }

    private void set(List<CommandCatalog.Entry> commands, boolean allowed) {
        for (CommandCatalog.Entry command : commands) {
            exceptions.set(command.id(), allowed != allByDefault);
            firstArguments.remove(command.id());
        }
    }

    private void allowFirstArgument(String name, CommandCatalog catalog) {
        int bar = name.lastIndexOf('|');
        List<CommandCatalog.Entry> family = catalog.family(name.substring(0, bar));
        if (name.indexOf('|') != bar) {
            throw new RuleException("Allowing first-arg of a subcommand is not supported");
        }
        String argument = name.substring(bar + 1);
        if (argument.isEmpty() || !AclRules.isOneWord(argument)) {
            throw RuleException.syntax();
        }
        if (family.size() > 1) {
            throw RuleException.unknownName();
        }
        firstArguments
                .computeIfAbsent(family.getFirst().id(), _ -> new HashSet<>())
                .add(argument);
    }
}
