package dev.redshank.command.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.command.Call;
import dev.redshank.command.Client;
import dev.redshank.command.Feature;
import dev.redshank.command.Node;
import dev.redshank.command.table.Category;
import dev.redshank.command.table.Command;
import dev.redshank.command.table.CommandTable;
import dev.redshank.command.table.Flag;
import dev.redshank.config.Setting;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.security.MessageDigest;
import java.util.stream.IntStream;

/** Decides who may connect and what they may run. There is one user, whose password is requirepass. */
public final class AccessControl implements Feature {
    private static final String DEFAULT_USER = "default";

    private final Setting<String> password;

    public AccessControl(Node node) {
        this.password = node.settings().access.requirePass;
    }

    @Override
    public void register(CommandTable table) {
        table.group("connection", Category.CONNECTION)
                .add("auth", -2, this::auth)
                .flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.FAST, Flag.NO_AUTH, Flag.ALLOW_BUSY)
                .doc("1.0.0", "Logs the connection in.", "[username] password");
    }

    @Override
    public void resetClient(Client client) {
        connected(client);
    }

    public void connected(Client client) {
        client.access().authenticated = needsNoPassword();
    }

    /** Whether anyone who connects is the default user at once. */
    public boolean needsNoPassword() {
        return password.get().isEmpty();
    }

    /** Runs for every request, so it must be quick and allocate nothing. */
    public boolean isAuthenticated(Client client) {
        return client.access().authenticated || needsNoPassword();
    }

    /** Logs the calling client in, or throws. */
    public void authenticate(Call call, String user, String given) {
        boolean matches =
                MessageDigest.isEqual(given.getBytes(ISO_8859_1), password.get().getBytes(ISO_8859_1));
        if (!hasUser(user) || !(matches || needsNoPassword())) {
            throw new ErrorReply("WRONGPASS invalid username-password pair or user is disabled.");
        }
        call.client().access().authenticated = true;
    }

    /** Throws NOPERM unless the client's user may run the request. It runs for every request, and again in EXEC. */
    public void authorize(Client client, Command command, Request request) {}

    /** As {@link #authorize}, for a call from a script that this client runs. */
    public void authorizeInScript(Client caller, Command command, Request request) {}

    /** Whether {@link #authorize} would pass. The one user may do everything. */
    public boolean permits(Client client, Command command, Request request) {
        return true;
    }

    /** For SORT's BY and GET, whose keys cannot be known beforehand. The one user may read them all. */
    public boolean mayReadAllKeys(Client client) {
        return true;
    }

    public boolean hasUser(String name) {
        return name.equals(DEFAULT_USER);
    }

    public String userName(Client client) {
        return client.mustBeObeyed() ? "(superuser)" : DEFAULT_USER;
    }

    private void auth(Call call) {
        IntStream.range(1, call.count()).forEach(call::redact);
        if (call.count() > 3) {
            throw ErrorReply.syntax();
        }
        if (call.count() == 2 && needsNoPassword()) {
            throw ErrorReply.err(
                    "AUTH <password> called without any password configured for the default user. Are you sure your configuration is correct?");
        }
        authenticate(call, call.count() == 3 ? call.text(1) : DEFAULT_USER, call.text(call.count() - 1));
        call.reply().ok();
    }
}
