package dev.redshank.engine;

import dev.redshank.config.Directive;
import dev.redshank.engine.spec.Category;
import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The table of all commands. Each command family and feature adds its own at start-up. */
public final class CommandTable {
    private final NameIndex byCurrentName = new NameIndex();
    private final Map<String, Command> byOriginalName = new LinkedHashMap<>();
    private int nextId;

    /**
     * Starts a group with the name that COMMAND DOCS shows. Every command added through it gets these ACL categories.
     */
    public CommandGroup group(String name, Category... categories) {
        return new CommandGroup(this, name, categories);
    }

    /** The commands that clients can name, without subcommands. */
    public List<Command> topLevel() {
        return byCurrentName.all();
    }

    /** Commands and subcommands, in the order of their ids. */
    public Collection<Command> all() {
        return Collections.unmodifiableCollection(byOriginalName.values());
    }

    /**
     * Finds a command by its original full name in any letter case, such as {@code config|get}, ignoring
     * rename-command.
     */
    public @Nullable Command named(String name) {
        return byOriginalName.get(Text.lowerCase(name));
    }

    /** The command or subcommand that a request names, or null. Its arity is not checked. */
    public @Nullable Command find(Request request) {
        Command command = byCurrentName.find(request.get(0));
        if (command == null || request.count() == 1 || command.subcommandIndex().isEmpty()) {
            return command;
        }
        return command.subcommandIndex().find(request.get(1));
    }

    /**
     * Finds a command of the replication stream or the AOF. Effects use the original names, so those are accepted too.
     */
    public @Nullable Command findInStream(Request request) {
        Command command = find(request);
        Command original = command == null ? named(shortened(request.get(0))) : null;
        if (original == null) {
            return command;
        }
        return request.count() == 1 || original.subcommandIndex().isEmpty()
                ? original
                : original.subcommandIndex().find(request.get(1));
    }

    /** The error for a request that {@link #find} did not know. */
    public ErrorReply unknown(Request request) {
        String name = shortened(request.get(0));
        if (byCurrentName.find(request.get(0)) != null) {
            return ErrorReply.err("unknown subcommand '" + shortened(request.get(1)) + "'. Try "
                    + name.toUpperCase(Locale.ROOT) + " HELP.");
        }
        StringBuilder arguments = new StringBuilder();
        for (int i = 1; i < request.count() && arguments.length() < 128; i++) {
            Slice argument = request.get(i);
            Slice shown = argument.part(0, Math.min(argument.length(), 128 - arguments.length()));
            arguments.append('\'').append(shown).append("' ");
        }
        return ErrorReply.err("unknown command '" + name + "', with args beginning with: " + arguments);
    }

    /** Drops every command but these and their subcommands. Call it before any is renamed. */
    public void keepOnly(Set<String> names) {
        topLevel().stream()
                .map(Command::name)
                .filter(name -> !names.contains(name))
                .forEach(byCurrentName::remove);
        byOriginalName.keySet().removeIf(name -> !names.contains(name.split("\\|", 2)[0]));
    }

    /** Applies a rename-command directive. An empty new name hides the command. */
    public void rename(Directive directive) {
        if (directive.arguments().size() != 2) {
            throw directive.refuse("it takes a command and its new name");
        }
        Command command =
                byCurrentName.remove(Text.lowerCase(directive.arguments().get(0)));
        String newName = Text.lowerCase(directive.arguments().get(1));
        if (command == null) {
            throw directive.refuse("No such command in rename-command");
        }
        if (byCurrentName.find(newName) != null) {
            throw directive.refuse("Target command name already exists");
        }
        if (!newName.isEmpty()) {
            byCurrentName.put(newName, command);
        }
    }

    private static String shortened(Slice word) {
        return word.part(0, Math.min(word.length(), 128)).toString();
    }

    Command add(String name, String group, int arity, Command.Handler handler) {
        Command command = new Command(nextId++, name, group, arity, handler);
        int bar = name.indexOf('|');
        NameIndex index = bar < 0
                ? byCurrentName
                : Objects.requireNonNull(named(name.substring(0, bar)), name).subcommandIndex();
        index.put(name.substring(bar + 1), command);
        byOriginalName.put(name, command);
        return command;
    }
}
