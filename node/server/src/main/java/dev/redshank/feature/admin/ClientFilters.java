package dev.redshank.feature.admin;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.ClientIdentity;
import dev.redshank.engine.Clients;
import dev.redshank.feature.acl.AccessControl;
import dev.redshank.feature.acl.AccessState;
import dev.redshank.memory.Decimal;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The filters of CLIENT LIST and CLIENT KILL. A client must pass all of them, and a repeated one replaces the earlier. */
public final class ClientFilters {
    static final String SYNTAX = Stream.of(
                            "ID client-id:int ...",
                            "TYPE (NORMAL|MASTER|PRIMARY|SLAVE|REPLICA|PUBSUB)",
                            "USER username",
                            "ADDR address",
                            "LADDR local-address",
                            "NAME name",
                            "FLAGS flags",
                            "LIB-NAME library",
                            "LIB-VER version",
                            "DB db:int",
                            "CAPA capabilities",
                            "IP ip")
                    .map(filter -> "[" + filter + "] [NOT-" + filter + "] ")
                    .collect(Collectors.joining())
            + "[SKIPME (YES|NO)] [MAXAGE age:int] [IDLE idle:int]";

    private static final String NOT = "not-";
    private static final Set<String> NEVER_NEGATED = Set.of("skipme", "maxage", "idle");

    private final AccessControl access;
    private final Clients clients;
    private final ClientDescription description;
    private final Clock clock;

    public ClientFilters(AccessControl access, Clients clients, ClientDescription description, Clock clock) {
        this.access = access;
        this.clients = clients;
        this.description = description;
        this.clock = clock;
    }

    /** The clients that pass the filters which follow the subcommand. */
    List<Client> select(Call call, boolean skipsCaller) {
        Map<String, Predicate<Client>> filters = new HashMap<>();
        filters.put("skipme", client -> !skipsCaller || !client.equals(call.client()));
        for (int i = 2; i < call.count(); i++) {
            String word = call.keyword(i);
            String name = word.startsWith(NOT) ? word.substring(NOT.length()) : word;
            int first = call.valueAt(++i);
            while (name.equals("id") && i + 1 < call.count() && Decimal.isLong(call.arg(i + 1))) {
                i++;
            }
            if (!name.equals(word) && NEVER_NEGATED.contains(name)) {
                throw ErrorReply.syntax();
            }
            Predicate<Client> filter = name.equals("id") ? hasId(call, first, i) : filter(call, name, first);
            // Lists of ids add up.
            filters.merge(
                    word,
                    name.equals(word) ? filter : filter.negate(),
                    (earlier, later) ->
                            word.equals("id") ? earlier.or(later) : word.equals("not-id") ? earlier.and(later) : later);
        }
        return open(client -> filters.values().stream().allMatch(filter -> filter.test(client)));
    }

    List<Client> at(String address) {
        return open(client -> client.remoteAddress().toString().equals(address));
    }

    private List<Client> open(Predicate<Client> filter) {
        return clients.all().stream()
                .filter(client -> !client.has(ClientFlag.CLOSED))
                .filter(filter)
                .toList();
    }

    private static Predicate<Client> hasId(Call call, int first, int last) {
        Set<Long> ids = IntStream.rangeClosed(first, last)
                .mapToObj(i -> call.is(1, "list")
                        ? call.longArg(i, "Invalid client ID")
                        : call.longArg(i, 1, Long.MAX_VALUE, "client-id should be greater than 0"))
                .collect(Collectors.toSet());
        return client -> ids.contains(client.id());
    }

    private Predicate<Client> filter(Call call, String name, int index) {
        String value = call.text(index);
        return switch (name) {
            case "type" -> equal(ClientDescription::type, ClientDescription.parseType(value));
            case "user" -> {
                if (!access.hasUser(value)) {
                    throw ErrorReply.err("No such user '" + value + "'");
                }
                yield equal(AccessState::userName, value);
            }
            case "skipme" -> {
                if (!call.is(index, "yes") && !call.is(index, "no")) {
                    throw ErrorReply.syntax();
                }
                yield client -> call.is(index, "no") || !client.equals(call.client());
            }
            case "addr" -> equal(client -> client.remoteAddress().toString(), value);
            case "laddr" -> equal(client -> client.localAddress().toString(), value);
            case "ip" -> equal(client -> client.remoteAddress().host(), value);
            case "name" -> equal(client -> client.identity().get(ClientIdentity.Label.NAME), value);
            case "lib-name" -> equal(client -> client.identity().get(ClientIdentity.Label.LIBRARY_NAME), value);
            case "lib-ver" -> equal(client -> client.identity().get(ClientIdentity.Label.LIBRARY_VERSION), value);
            case "db" -> equal(client -> client.database().index(), database(call, index));
            case "maxage" -> since(client -> client.identity().createdMs, seconds(call, name, index));
            case "idle" -> since(client -> client.identity().lastActiveMs, seconds(call, name, index));
            case "flags" -> hasLetters(description::flags, value, "OSMPxbtRBdcuAUreTIiEN", name);
            case "capa" -> hasLetters(ClientDescription::capabilities, value, "r", name);
            default -> throw ErrorReply.syntax();
        };
    }

    private Predicate<Client> since(ToLongFunction<Client> timeMs, long seconds) {
        return client -> (clock.elapsedMs() - timeMs.applyAsLong(client)) / 1000 >= seconds;
    }

    private static <T> Predicate<Client> equal(Function<Client, T> part, T wanted) {
        return client -> part.apply(client).equals(wanted);
    }

    private static Predicate<Client> hasLetters(
            Function<Client, String> letters, String wanted, String known, String name) {
        if (!containsAll(known, wanted)) {
            throw ErrorReply.err("Unknown " + name + " found in the provided filter: " + wanted);
        }
        return client -> containsAll(letters.apply(client), wanted);
    }

    private static boolean containsAll(String letters, String wanted) {
        return wanted.chars().allMatch(letter -> letters.indexOf(letter) >= 0);
    }

    private static long seconds(Call call, String name, int index) {
        long seconds = call.longArg(index, name + " is not an integer or out of range");
        if (seconds <= 0) {
            throw ErrorReply.err(name + " should be greater than 0");
        }
        return seconds;
    }

    private static int database(Call call, int index) {
        int last = call.keyspace().databases().size() - 1;
        long number = call.longArg(index, "DB is not an integer or out of range");
        if (number < 0 || number > last) {
            throw ErrorReply.err("DB number should be between 0 and " + last);
        }
        return (int) number;
    }
}
