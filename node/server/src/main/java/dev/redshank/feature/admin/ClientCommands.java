package dev.redshank.feature.admin;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.ClientIdentity;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.Suspension;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.store.Keyspace;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The CLIENT command, which inspects and controls connections. */
public final class ClientCommands implements Feature {
    private static final int MAX_NAME_BYTES = 64 * 1024;
    private static final List<ClientFlag> RESET_FLAGS = List.of(
            ClientFlag.ASKING,
            ClientFlag.READONLY,
            ClientFlag.NO_EVICT,
            ClientFlag.NO_TOUCH,
            ClientFlag.REPLY_OFF,
            ClientFlag.REPLY_SKIP);

    private final ClientDescription description;
    private final ClientFilters filters;
    private final Keyspace keyspace;
    private final Clients clients;
    private final Pauses pauses;
    private final Clock clock;
    private final Loop loop;
    private Loop.Timer pauseTimer = () -> {};
    private long pausedUntilMs = Long.MIN_VALUE;

    public ClientCommands(
            ClientDescription description,
            ClientFilters filters,
            Keyspace keyspace,
            Clients clients,
            Pauses pauses,
            Clock clock,
            Loop loop) {
        this.description = description;
        this.filters = filters;
        this.keyspace = keyspace;
        this.clients = clients;
        this.pauses = pauses;
        this.clock = clock;
        this.loop = loop;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("connection", Category.CONNECTION);
        group.container("client", "2.4.0", "Looks at and steers connections.");
        add(group, "id", 2, call -> call.reply().integer(call.client().id()))
                .doc("5.0.0", "Gives this connection's id.", "");
        add(group, "info", 2, call -> call.reply().text(description.of(call.client()) + "\n"))
                .tips("nondeterministic_output")
                .doc("6.2.0", "Describes this connection.", "");
        add(group, "list", -2, this::list)
                .flags(Flag.ADMIN)
                .tips("nondeterministic_output")
                .doc("2.4.0", "Describes the connections.", ClientFilters.SYNTAX);
        add(group, "capa", -3, ClientCommands::capa)
                .flags(Flag.ALLOW_BUSY)
                .doc("8.0.0", "Says what the client can handle.", "capability ...");
        add(group, "kill", -3, this::kill)
                .flags(Flag.ADMIN)
                .doc(
                        "2.4.0",
                        "Closes the connections that match every filter.",
                        "[old-address] " + ClientFilters.SYNTAX);
        add(group, "getname", 2, ClientCommands::getname).doc("2.6.9", "Gives this connection's name.", "");
        add(group, "setname", 3, ClientCommands::setname).doc("2.6.9", "Names this connection.", "connection-name");
        add(group, "setinfo", 4, ClientCommands::setinfo)
                .doc("7.2.0", "Records which library this connection uses.", "(LIB-NAME libname|LIB-VER libver)");
        add(group, "reply", 3, ClientCommands::reply).doc("3.2.0", "Turns replies off or on.", "(ON|OFF|SKIP)");
        add(group, "no-evict", 3, call -> toggle(call, ClientFlag.NO_EVICT))
                .flags(Flag.ADMIN)
                .doc("7.0.0", "Shields this connection from maxmemory-clients.", "(ON|OFF)");
        add(group, "no-touch", 3, call -> toggle(call, ClientFlag.NO_TOUCH))
                .doc("7.2.0", "Keeps this connection's reads from counting as use of a key.", "(ON|OFF)");
        add(group, "unblock", -3, this::unblock)
                .flags(Flag.ADMIN)
                .doc("5.0.0", "Ends another connection's blocking command.", "client-id:int [TIMEOUT|ERROR]");
        add(group, "pause", -3, this::pause)
                .flags(Flag.ADMIN)
                .doc("3.0.0", "Holds back writes, or all commands, for some milliseconds.", "timeout:int [WRITE|ALL]");
        add(group, "unpause", 2, this::unpause).flags(Flag.ADMIN).doc("6.2.0", "Ends CLIENT PAUSE.", "");
    }

    @Override
    public void resetClient(Client client) {
        RESET_FLAGS.forEach(flag -> client.set(flag, false));
        client.identity().set(ClientIdentity.Label.NAME, "");
        client.reply().useResp3(false);
        client.select(keyspace.database(0));
    }

    /** Refuses spaces and line ends, which would let a name pose as other fields of CLIENT LIST. */
    static String checkedName(String name, String what) {
        if (!name.chars().allMatch(character -> character >= '!' && character <= '~')) {
            throw ErrorReply.err(what + " cannot contain spaces, newlines or special characters.");
        }
        if (name.length() > MAX_NAME_BYTES) {
            throw ErrorReply.err(what + " cannot be longer than " + MAX_NAME_BYTES + " bytes.");
        }
        return name;
    }

    private static Command add(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add("client|" + name, arity, handler).flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE);
    }

    private void list(Call call) {
        call.reply()
                .text(filters.select(call, false).stream()
                        .map(client -> description.of(client) + "\n")
                        .collect(Collectors.joining()));
    }

    private void kill(Call call) {
        boolean oldForm = call.count() == 3;
        List<Client> victims = oldForm ? filters.at(call.text(2)) : filters.select(call, true);
        if (!oldForm) {
            call.reply().integer(victims.size());
        } else if (victims.isEmpty()) {
            throw ErrorReply.err("No such client");
        } else {
            call.reply().ok();
        }
        for (Client victim : victims) {
            if (victim.equals(call.client())) {
                victim.closeAfterReply();
            } else {
                victim.close();
            }
        }
    }

    /** A client may name capabilities of any server, so unknown ones are passed over. */
    private static void capa(Call call) {
        if (IntStream.range(2, call.count()).anyMatch(i -> call.is(i, "redirect"))) {
            call.client().set(ClientFlag.FOLLOWS_REDIRECTS, true);
        }
        call.reply().ok();
    }

    private static void getname(Call call) {
        ReplyTree.write(
                call.reply(),
                Optional.of(call.client().identity().get(ClientIdentity.Label.NAME))
                        .filter(name -> !name.isEmpty()));
    }

    private static void setname(Call call) {
        call.client().identity().set(ClientIdentity.Label.NAME, checkedName(call.text(2), "Client names"));
        call.reply().ok();
    }

    private static void setinfo(Call call) {
        ClientIdentity identity = call.client().identity();
        switch (call.keyword(2)) {
            case "lib-name" -> identity.set(ClientIdentity.Label.LIBRARY_NAME, checkedName(call.text(3), call.text(2)));
            case "lib-ver" ->
                identity.set(ClientIdentity.Label.LIBRARY_VERSION, checkedName(call.text(3), call.text(2)));
            default -> throw ErrorReply.err("Unrecognized option '" + call.text(2) + "'");
        }
        call.reply().ok();
    }

    private static void reply(Call call) {
        Client client = call.client();
        switch (call.keyword(2)) {
            case "on" -> {
                client.set(ClientFlag.REPLY_OFF, false);
                client.set(ClientFlag.REPLY_SKIP, false);
                call.reply().ok();
            }
            case "off" -> client.set(ClientFlag.REPLY_OFF, true);
            case "skip" -> client.set(ClientFlag.REPLY_SKIP_NEXT, !client.has(ClientFlag.REPLY_OFF));
            default -> throw ErrorReply.syntax();
        }
    }

    private static void toggle(Call call, ClientFlag flag) {
        if (!call.is(2, "on") && !call.is(2, "off")) {
            throw ErrorReply.syntax();
        }
        call.client().set(flag, call.is(2, "on"));
        call.reply().ok();
    }

    private void unblock(Call call) {
        if (call.count() > 4) {
            throw call.subcommandSyntax();
        }
        if (call.count() == 4 && !call.is(3, "timeout") && !call.is(3, "error")) {
            throw ErrorReply.err("CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        }
        Optional<Suspension> blocked = Optional.ofNullable(clients.find(call.longArg(2)))
                .map(Client::suspension)
                .filter(Suspension::isInterruptible);
        ErrorReply error = new ErrorReply("UNBLOCKED client unblocked via CLIENT UNBLOCK");
        blocked.ifPresent(call.is(3, "error") ? suspension -> suspension.fail(error) : Suspension::timeOutNow);
        call.reply().oneOrZero(blocked.isPresent());
    }

    @Override
    public void describe(Info info) {
        info.add(
                Info.Section.CLIENTS,
                "paused_timeout_milliseconds",
                Math.max(pausedUntilMs, clock.elapsedMs()) - clock.elapsedMs());
    }

    /** A second pause can lengthen or widen the first, but not shorten or narrow it. */
    private void pause(Call call) {
        if (call.count() > 4) {
            throw call.subcommandSyntax();
        }
        if (call.count() == 4 && !call.is(3, "write") && !call.is(3, "all")) {
            throw ErrorReply.err("CLIENT PAUSE mode must be WRITE or ALL");
        }
        long timeoutMs = Math.min(call.timeoutInMs(2), Long.MAX_VALUE / 2);
        pauses.begin(call.is(3, "write") ? Pauses.Reason.CLIENT_PAUSE_WRITE : Pauses.Reason.CLIENT_PAUSE_ALL);
        if (clock.elapsedMs() + timeoutMs > pausedUntilMs) {
            pausedUntilMs = clock.elapsedMs() + timeoutMs;
            pauseTimer.cancel();
            pauseTimer = loop.after(timeoutMs, this::endPause);
        }
        call.reply().ok();
    }

    private void unpause(Call call) {
        endPause();
        call.reply().ok();
    }

    private void endPause() {
        pauseTimer.cancel();
        pausedUntilMs = Long.MIN_VALUE;
        pauses.end(Pauses.Reason.CLIENT_PAUSE_WRITE);
        pauses.end(Pauses.Reason.CLIENT_PAUSE_ALL);
    }
}
