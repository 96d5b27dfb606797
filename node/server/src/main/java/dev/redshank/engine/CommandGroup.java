package dev.redshank.engine;

import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Adds the commands of one family to the table. */
public final class CommandGroup {
    private final CommandTable table;
    private final String group;
    private final Category[] categories;

    CommandGroup(CommandTable table, String group, Category[] categories) {
        this.table = table;
        this.group = group;
        this.categories = categories;
    }

    /** The name is in lower case; {@code config|get} adds a subcommand. A negative arity is a minimum. */
    public Command add(String name, int arity, Command.Handler handler) {
        return table.add(name, group, arity, handler).acl(categories);
    }

    /**
     * Adds a container command such as CONFIG, which only has subcommands. Its HELP is built from their documentation.
     */
    public Command container(String name, String since, String summary) {
        Command container = table.add(name, group, -2, _ -> {
            throw ErrorReply.wrongArity(name);
        });
        addHelp(container.doc(since, summary, ""));
        return container;
    }

    public void addHelp(Command container) {
        add(container.name() + "|help", 2, call -> help(container, call.reply()))
                .flags(Flag.LOADING, Flag.STALE)
                .doc(container.documentation().since(), "Lists the subcommands.", "");
    }

    private static void help(Command container, ReplyWriter reply) {
        List<Command> subcommands = container.subcommands().stream()
                .sorted(Comparator.comparing(Command::name))
                .toList();
        reply.array(1 + 2L * subcommands.size());
        reply.simple(container.name().toUpperCase(Locale.ROOT)
                + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:");
        for (Command subcommand : subcommands) {
            String name =
                    subcommand.name().substring(container.name().length() + 1).toUpperCase(Locale.ROOT);
            reply.simple((name + " " + subcommand.documentation().syntax().replaceAll(":[a-z]+", "")).strip());
            reply.simple("    " + subcommand.documentation().summary());
        }
    }
}
