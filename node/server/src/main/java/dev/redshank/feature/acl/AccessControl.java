package dev.redshank.feature.acl;

import dev.redshank.config.Setting;
import dev.redshank.engine.Authorizer;
import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.acl.rules.Account;
import dev.redshank.feature.acl.rules.Selector;
import dev.redshank.memory.Decimal;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import dev.redshank.store.Database;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides who may connect and what they may run. */
public final class AccessControl implements Feature, Authorizer {
    private final AccessSettings settings;
    private final CallStack callStack;
    private final CommandTable commands;
    private final Users users;
    private final UserFiles files;
    private final DenialLog log;
    private final Permissions permissions = new Permissions();

    public AccessControl(
            Users users,
            UserFiles files,
            AccessSettings settings,
            CallStack callStack,
            CommandTable commands,
            DenialLog log) {
        this.settings = settings;
        this.callStack = callStack;
        this.commands = commands;
        this.users = users;
        this.files = files;
        this.log = log;
    }

    @Override
    public void register(CommandTable table) {
        table.group("connection", Category.CONNECTION)
                .add("auth", -2, this::auth)
                .flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.FAST, Flag.NO_AUTH, Flag.ALLOW_BUSY)
                .doc("1.0.0", "Logs the connection in.", "[username] password");
    }

    @Override
    public void start() {
        files.loadAtStart();
        Setting<String> password = settings.requirePass;
        password.onChange(() -> users.put(
                Users.DEFAULT,
                users.rules().withOnlyPassword(users.defaultUser().account(), password.get())));
    }

    @Override
    public void resetClient(Client client) {
        connected(client);
    }

    @Override
    public void describe(Info info) {
        log.describe(info);
    }

    @Override
    public void resetStatistics() {
        log.resetCounts();
    }

    @Override
    public void connected(Client client) {
        AccessState.of(client).user = users.defaultUser();
        AccessState.of(client).authenticated = needsNoPassword();
    }

    @Override
    public boolean needsNoPassword() {
        return users.defaultUser().isOpen();
    }

    @Override
    public boolean isAuthenticated(Client client) {
        return client.mustBeObeyed() || AccessState.of(client).authenticated || needsNoPassword();
    }

    /** Logs the calling client in, or throws. */
    public void authenticate(Call call, String name, String password) {
        // Redis 8 logs in under this name, which no user can have, to fetch slots.
        if (name.equals("internal connection")) {
            throw ErrorReply.err("Redshank does not speak Redis's atomic slot migration. Move the slots key by key");
        }
        User user = users.find(name);
        // The password is hashed for an unknown user too, so that timing does not reveal which users exist.
        Account account = user == null ? new Account(false) : user.account();
        if (!account.passwords().accepts(password) || !account.isEnabled()) {
            log.add(call.client(), name, new Denial(Denial.Reason.AUTH, 0, call.text(0)), false);
            throw new ErrorReply("WRONGPASS invalid username-password pair or user is disabled.");
        }
        AccessState.of(call.client()).user = user;
        AccessState.of(call.client()).authenticated = true;
    }

    @Override
    public void authorize(Client client, Command command, Request request) {
        if (!userOf(client).isUnrestricted()) {
            enforce(client, command, request, databaseOf(client), false);
            noteSelect(client, command, request);
        }
    }

    /** As {@link #authorize}, for a call from a script that this client runs. The script has its own selected database. */
    public void authorizeInScript(Client caller, Command command, Request request, Database database) {
        if (!userOf(caller).isUnrestricted()) {
            enforce(caller, command, request, database, true);
        }
    }

    /** Whether {@link #authorize} would pass. Nothing is logged. */
    public boolean permits(Client client, Command command, Request request, Database database) {
        return denial(client, command, request, database) == null;
    }

    @Override
    public boolean mayReadAllKeys(Client client) {
        Client caller = Objects.requireNonNullElse(callStack.outermostClient(), client);
        return caller.mustBeObeyed()
                || userOf(caller).account().selectors().stream()
                        .anyMatch(selector -> selector.readsAllKeys() && maySort(selector));
    }

    public boolean hasUser(String name) {
        return users.find(name) != null;
    }

    private User userOf(Client client) {
        User user = AccessState.of(client).user;
        return user == null ? users.defaultUser() : user;
    }

    private static Database databaseOf(Client client) {
        AccessState state = AccessState.of(client);
        if (!client.transaction().isOpen() || client.has(ClientFlag.IN_EXEC)) {
            state.queuedDatabase = null;
        }
        return Objects.requireNonNullElse(state.queuedDatabase, client.database());
    }

    private static void noteSelect(Client client, Command command, Request request) {
        List<Database> databases = client.database().keyspace().databases();
        if (client.transaction().isOpen() && command.name().equals("select") && Decimal.isLong(request.get(1))) {
            long number = Decimal.toLong(request.get(1));
            AccessState.of(client).queuedDatabase =
                    number >= 0 && number < databases.size() ? databases.get((int) number) : null;
        }
    }

    private boolean maySort(Selector selector) {
        return Stream.of("sort", "sort_ro")
                .map(commands::named)
                .anyMatch(command -> command != null && selector.commands().allows(command.id()));
    }

    private @Nullable Denial denial(Client client, Command command, Request request, Database database) {
        return client.mustBeObeyed()
                ? null
                : permissions.check(userOf(client).account(), command, request, database.index());
    }

    private void enforce(Client client, Command command, Request request, Database database, boolean inScript) {
        Denial denial = denial(client, command, request, database);
        if (denial != null) {
            User user = userOf(client);
            log.add(client, user.name(), denial, inScript);
            throw client.has(ClientFlag.IN_EXEC) && !inScript ? denial.toErrorInExec() : denial.toError(user);
        }
    }

    private void auth(Call call) {
        IntStream.range(1, call.count()).forEach(call::redact);
        if (call.count() > 3) {
            throw ErrorReply.syntax();
        }
        if (call.count() == 2 && users.defaultUser().account().passwords().acceptsAny()) {
            throw ErrorReply.err(
                    "AUTH <password> called without any password configured for the default user. Are you sure your configuration is correct?");
        }
        authenticate(call, call.count() == 3 ? call.text(1) : Users.DEFAULT, call.text(call.count() - 1));
        call.reply().ok();
    }
}
