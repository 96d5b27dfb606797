package dev.redshank.feature.acl;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.acl.rules.Account;
import dev.redshank.feature.acl.rules.AclRules;
import dev.redshank.feature.acl.rules.CommandCatalog;
import dev.redshank.feature.acl.rules.Selector;
import dev.redshank.feature.acl.rules.UserDeclarations;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The ACL command and its subcommands. */
public final class AclCommands implements Feature {
    private static final int MAX_PASSWORD_BITS = 4096;

    private final RandomGenerator secureRandom;
    private final CommandTable commands;
    private final Users users;
    private final UserFiles files;
    private final DenialLog log;

    public AclCommands(
            Users users, UserFiles files, DenialLog log, RandomGenerator secureRandom, CommandTable commands) {
        this.secureRandom = secureRandom;
        this.commands = commands;
        this.users = users;
        this.files = files;
        this.log = log;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        String[] everywhere = {"request_policy:all_nodes", "response_policy:all_succeeded"};
        group.container("acl", "6.0.0", "Manages users and what they may do.");
        add(group, "cat", -2, this::cat).doc("6.0.0", "Lists the categories, or the commands in one.", "[category]");
        add(group, "genpass", -2, this::genpass).doc("6.0.0", "Makes a random password.", "[bits:int]");
        add(group, "whoami", 2, call -> call.reply().bulk(AccessState.userName(call.client())))
                .doc("6.0.0", "Names this connection's user.", "");
        admin(group, "setuser", -3, this::setuser)
                .tips(everywhere)
                .doc("6.0.0", "Makes or changes a user, with all of the rules or none.", "username [rule ...]");
        admin(group, "deluser", -3, this::deluser)
                .tips(everywhere)
                .doc("6.0.0", "Deletes users and closes their connections.", "username ...");
        admin(group, "getuser", 3, this::getuser).doc("6.0.0", "Describes a user.", "username");
        admin(group, "users", 2, call -> list(call, User::name)).doc("6.0.0", "Lists the users' names.", "");
        admin(group, "list", 2, call -> list(call, user -> UserDeclarations.line(user.name(), user.account())))
                .doc("6.0.0", "Lists the users as the ACL file would.", "");
        admin(group, "dryrun", -4, this::dryrun)
                .doc("7.0.0", "Says whether a user may run a command.", "username command [arg ...]");
        admin(group, "log", -2, log::run)
                .doc("6.0.0", "Lists or forgets what was refused lately.", "[count:int|RESET]");
        admin(group, "load", 2, files::load).doc("6.0.0", "Replaces the users with those of the ACL file.", "");
        admin(group, "save", 2, files::save).tips(everywhere).doc("6.0.0", "Writes the users to the ACL file.", "");
    }

    private static Command add(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add("acl|" + name, arity, handler).flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE);
    }

    private static Command admin(CommandGroup group, String name, int arity, Command.Handler handler) {
        return add(group, name, arity, handler).flags(Flag.ADMIN);
    }

    private void setuser(Call call) {
        redactArguments(call);
        if (IntStream.range(2, call.count())
                        .mapToLong(i -> call.arg(i).length() + 1L)
                        .sum()
                > AclRules.MAX_BYTES) {
            throw ErrorReply.err("the rules are longer than " + AclRules.MAX_BYTES + " bytes");
        }
        String name = call.text(2);
        AclRules.whyNotAName(name).ifPresent(reason -> {
            throw ErrorReply.err(reason);
        });
        Account account = applyRules(users.find(name), call.texts(3));
        if (!users.hasRoomFor(name, account)) {
            throw ErrorReply.err(
                    "too many users and rules: together they may take " + HeapShare.LIMIT_BYTES + " bytes");
        }
        users.put(name, account);
        call.reply().ok();
    }

    private Account applyRules(@Nullable User user, List<String> words) {
        AclRules rules = users.rules();
        try {
            return rules.apply(user == null ? rules.newAccount() : user.account(), words);
        } catch (AclRules.RefusedException e) {
            throw ErrorReply.err(
                    e.rule.startsWith("(") && !e.rule.endsWith(")")
                            ? e.reason + " starting at '" + e.rule + "'."
                            : "Error in ACL SETUSER modifier '" + e.rule + "': " + e.reason);
        }
    }

    private void deluser(Call call) {
        redactArguments(call);
        List<String> names = call.texts(2);
        if (names.contains(Users.DEFAULT)) {
            throw ErrorReply.err("The 'default' user cannot be removed");
        }
        call.reply().integer(users.remove(names, call.client()));
    }

    private void getuser(Call call) {
        redactArguments(call);
        User user = users.find(call.text(2));
        ReplyWriter reply = call.reply();
        if (user == null) {
            reply.nil();
            return;
        }
        Account account = user.account();
        reply.map(3L + fieldCount(account.selectors().getFirst()));
        reply.bulk("flags");
        reply.set(account.flags().size());
        account.flags().forEach(reply::bulk);
        reply.bulk("passwords");
        reply.bulks(account.passwords().hashes());
        writeFields(account.selectors().getFirst(), reply);
        reply.bulk("selectors");
        reply.array(account.selectors().size() - 1L);
        account.selectors().stream().skip(1).forEach(selector -> {
            reply.map(fieldCount(selector));
            writeFields(selector, reply);
        });
    }

    private static void writeFields(Selector selector, ReplyWriter reply) {
        List.of(
                        "commands",
                        selector.commands().describe(),
                        "keys",
                        selector.describeKeys(),
                        "channels",
                        selector.describeChannels())
                .forEach(reply::bulk);
        if (!selector.databases().allowsAll()) {
            reply.bulk("databases");
            reply.bulk(selector.databases().describe());
        }
    }

    /** Some clients refuse fields that they do not know, so the databases are shown only if they are restricted. */
    private static int fieldCount(Selector selector) {
        return selector.databases().allowsAll() ? 3 : 4;
    }

    private void list(Call call, Function<User, String> text) {
        call.reply().array(users.all().size());
        users.all().forEach(user -> call.reply().bulk(text.apply(user)));
    }

    private void dryrun(Call call) {
        User user = users.find(call.text(2));
        if (user == null) {
            throw ErrorReply.err("User '" + call.text(2) + "' not found");
        }
        Request request = new Request();
        IntStream.range(3, call.count()).forEach(i -> request.add(call.arg(i)));
        Command command = commands.find(request);
        if (command == null) {
            throw ErrorReply.err("Command '" + call.text(3) + "' not found");
        }
        if (!command.acceptsCount(request.count())) {
            throw ErrorReply.wrongArity(command.name());
        }
        Denial denial = new Permissions()
                .check(user.account(), command, request, call.db().index());
        if (denial == null) {
            call.reply().ok();
        } else {
            call.reply().bulk(denial.explain(user));
        }
    }

    private void cat(Call call) {
        CommandCatalog catalog = users.rules().catalog();
        switch (call.count()) {
            case 2 -> call.reply().bulks(catalog.categoryNames());
            case 3 ->
                call.reply()
                        .bulks(catalog
                                .category(call.keyword(2))
                                .orElseThrow(() ->
                                        ErrorReply.err("Unknown category '" + Text.truncate(call.text(2), 128) + "'"))
                                .stream()
                                .map(CommandCatalog.Entry::name)
                                .toList());
            default -> throw call.subcommandSyntax();
        }
    }

    private void genpass(Call call) {
        if (call.count() > 3) {
            throw call.subcommandSyntax();
        }
        long bits = call.count() == 3 ? call.longArg(2) : 256;
        if (bits <= 0 || bits > MAX_PASSWORD_BITS) {
            throw ErrorReply.err(
                    "ACL GENPASS argument must be the number of bits for the output password, a positive number up to "
                            + MAX_PASSWORD_BITS);
        }
        byte[] random = new byte[Math.ceilDiv((int) bits, 8)];
        secureRandom.nextBytes(random);
        call.reply().bulk(HexFormat.of().formatHex(random).substring(0, Math.ceilDiv((int) bits, 4)));
    }

    private static void redactArguments(Call call) {
        IntStream.range(2, call.count()).forEach(call::redact);
    }
}
