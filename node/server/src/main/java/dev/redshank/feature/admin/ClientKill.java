package dev.redshank.feature.admin;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Clients;
import dev.redshank.feature.acl.AccessControl;
import dev.redshank.feature.acl.AccessState;
import dev.redshank.resp.ErrorReply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** CLIENT KILL, in its old form with an address and its new one with filters. */
public final class ClientKill {
    private final AccessControl access;
    private final Clients clients;

    public ClientKill(AccessControl access, Clients clients) {
        this.access = access;
        this.clients = clients;
    }

    void run(Call call) {
        boolean oldForm = call.count() == 3;
        Predicate<Client> chosen = oldForm ? addressIs(call.text(2)) : parseFilters(call);
        List<Client> victims = clients.all().stream()
                .filter(client -> !client.has(ClientFlag.CLOSED))
                .filter(chosen)
                .toList();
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

    private static Predicate<Client> addressIs(String address) {
        return client -> client.remoteAddress().toString().equals(address);
    }

    private Predicate<Client> parseFilters(Call call) {
        Map<String, Predicate<Client>> filters = new HashMap<>();
        filters.put("skipme", client -> !client.equals(call.client()));
        for (int i = 2; i < call.count(); i += 2) {
            filters.put(call.keyword(i), filter(call, call.keyword(i), call.valueAt(i + 1)));
        }
        return client -> filters.values().stream().allMatch(filter -> filter.test(client));
    }

    private Predicate<Client> filter(Call call, String name, int index) {
        String value = call.text(index);

        return switch (name) {
            case "id" -> {
                long id = call.longArg(index, 1, Long.MAX_VALUE, "client-id should be greater than 0");
                yield client -> client.id() == id;
            }
            case "type" -> {
                String type = ClientDescription.parseType(value);
                yield client -> ClientDescription.type(client).equals(type);
            }
            case "user" -> {
                if (!access.hasUser(value)) {
                    throw ErrorReply.err("No such user '" + value + "'");
                }
                yield client -> AccessState.userName(client).equals(value);
            }
            case "skipme" -> {
                if (!call.is(index, "yes") && !call.is(index, "no")) {
                    throw ErrorReply.syntax();
                }
                yield client -> call.is(index, "no") || !client.equals(call.client());
            }
            case "addr" -> addressIs(value);
            case "laddr" -> client -> client.localAddress().toString().equals(value);
            default -> throw ErrorReply.syntax();
        };
    }
}
