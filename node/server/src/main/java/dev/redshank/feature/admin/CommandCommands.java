package dev.redshank.feature.admin;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import dev.redshank.resp.ReplyTree;
import dev.redshank.resp.Request;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** COMMAND: the command table, as clients see it. */
public final class CommandCommands implements Feature {
    private final CommandTable table;

    public CommandCommands(CommandTable table) {
        this.table = table;
    }

    @Override
    public void register(CommandTable commands) {
        CommandGroup group = commands.group("server", Category.CONNECTION);
        Flag[] flags = {Flag.LOADING, Flag.STALE};
        String unordered = "nondeterministic_output_order";
        group.addHelp(group.add("command", -1, this::info)
                .flags(flags)
                .tips(unordered)
                .doc("2.8.13", "Describes every command.", ""));
        group.add(
                        "command|count",
                        2,
                        call -> call.reply().integer(table.topLevel().size()))
                .flags(flags)
                .doc("2.8.13", "Counts the commands.", "");
        group.add("command|info", -2, this::info)
                .flags(flags)
                .tips(unordered)
                .doc("2.8.13", "Describes commands for clients.", "[command-name ...]");
        group.add("command|docs", -2, this::docs)
                .flags(flags)
                .tips(unordered)
                .doc("7.0.0", "Describes commands for people.", "[command-name ...]");
        group.add("command|list", -2, this::list)
                .flags(flags)
                .tips(unordered)
                .doc("7.0.0", "Names the commands.", "[FILTERBY (MODULE module-name|ACLCAT category|PATTERN pattern)]");
        group.add("command|getkeys", -3, call -> keys(call, false))
                .flags(flags)
                .doc("2.8.13", "Picks the keys out of a request.", "command [arg ...]");
        group.add("command|getkeysandflags", -3, call -> keys(call, true))
                .flags(flags)
                .doc("7.0.0", "Picks the keys out of a request, with what is done to each.", "command [arg ...]");
        CommandGroup server = commands.group("server");
        server.container("module", "4.0.0", "Redshank has no modules.");
        server.add("module|list", 2, call -> call.reply().array(0))
                .flags(Flag.ADMIN, Flag.NOSCRIPT)
                .doc("4.0.0", "Lists the modules, of which there are none.", "");
    }

    private List<Optional<Command>> named(Call call) {

        return call.count() <= 2
                ? table.topLevel().stream().map(Optional::of).toList()
                : call.texts(2).stream()
                        .map(name -> Optional.ofNullable(table.named(name)))
                        .toList();
    }

    private void info(Call call) {
        ReplyTree.write(
                call.reply(),
                named(call).stream()
                        .map(command -> command.map(CommandDescriptions::info))
                        .toList());
    }

    private void docs(Call call) {
        ReplyTree.write(
                call.reply(),
                CommandDescriptions.docs(
                        named(call).stream().flatMap(Optional::stream).toList()));
    }

    private void list(Call call) {
        if (call.count() != 2 && (call.count() != 5 || !call.is(2, "filterby"))) {
            throw ErrorReply.syntax();
        }
        Predicate<Command> wanted = switch (call.count() == 2 ? "" : "by " + call.keyword(3)) {
            case "" -> _ -> true;
            case "by module" -> _ -> false;
            case "by aclcat" ->
                command -> command.categories().stream().anyMatch(category -> call.is(4, category.label()));
            case "by pattern" -> command -> Glob.matches(Text.lowerCase(call.text(4)), command.name());
            default -> throw ErrorReply.syntax();
        };
        call.reply()
                .bulks(table.topLevel().stream()
                        .flatMap(command -> Stream.concat(Stream.of(command), command.subcommands().stream()))
                        .filter(wanted)
                        .map(Command::name)
                        .toList());
    }

    private void keys(Call call, boolean withFlags) {
        Request request = new Request();
        for (int i = 2; i < call.count(); i++) {
            request.add(call.arg(i));
        }
        Command command = table.find(request);
        if (command == null) {
            throw ErrorReply.err("Invalid command specified");
        }
        if (command.keySpecs().stream().noneMatch(spec -> spec.use().isKey())) {
            throw ErrorReply.err("The command has no key arguments");
        }
        if (!command.acceptsCount(request.count())) {
            throw ErrorReply.err("Invalid number of arguments specified for command");
        }
        KeyList keys = new KeyList();
        int count = command.collectKeys(request, keys) ? keys.size() : 0;
        if (count == 0 && !command.has(Flag.NO_MANDATORY_KEYS)) {
            throw ErrorReply.err("Invalid arguments specified for command");
        }
        ReplyTree.write(
                call.reply(),
                IntStream.range(0, count)
                        .<Object>mapToObj(i -> withFlags
                                ? List.of(
                                        keys.key(i).toString(),
                                        CommandDescriptions.statuses(keys.use(i).keyFlags().stream()))
                                : keys.key(i).toString())
                        .toList());
    }
}
