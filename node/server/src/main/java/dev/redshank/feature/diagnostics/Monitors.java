package dev.redshank.feature.diagnostics;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Flag;
import dev.redshank.memory.HeapShare;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Endpoint;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.QuotedWords;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;

/** MONITOR: streams every command to the clients that asked. */
public final class Monitors implements Feature {
    /** The limit on a line before quoting, which can make it four times as long. */
    private static final long MAX_LINE_BYTES = HeapShare.MAX_COPY_BYTES / 8;

    private final Clock clock;
    private final Set<Client> monitors = new LinkedHashSet<>();

    public Monitors(Clock clock) {
        this.clock = clock;
    }

    @Override
    public void register(CommandTable table) {
        table.group("server")
                .add("monitor", 1, this::monitor)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE)
                .doc("1.0.0", "Streams every command that the server runs.", "");
    }

    @Override
    public void resetClient(Client client) {
        client.set(ClientFlag.MONITOR, false);
        monitors.remove(client);
    }

    /** A command with {@link Flag#SKIP_MONITOR} may call this itself, to appear before the commands that it runs. */
    public void show(Call call) {
        if (!monitors.isEmpty()) {
            String line = describe(call);
            monitors.forEach(monitor -> monitor.pushes().simple(line));
        }
    }

    private String describe(Call call) {
        Client client = call.client();
        Endpoint address = client.remoteAddress();
        String origin = client.role() == Client.Role.SCRIPT
                ? "lua"
                : address.isUnixSocket() ? "unix:" + address.host() : address.toString();
        long micros = clock.unixMicros();
        StringBuilder line = new StringBuilder(String.format(
                Locale.ROOT,
                "%d.%06d [%d %s]",
                micros / 1_000_000,
                micros % 1_000_000,
                client.database().index(),
                origin));
        int shown = 0;
        for (; shown < call.count() && line.length() + call.arg(shown).length() <= MAX_LINE_BYTES; shown++) {
            line.append(' ').append(QuotedWords.quote(call.isRedacted(shown) ? "(redacted)" : call.text(shown)));
        }
        return shown == call.count() ? line.toString() : line + " ... (" + (call.count() - shown) + " more arguments)";
    }

    private void monitor(Call call) {
        if (!call.mayBlock()) {
            throw ErrorReply.err("MONITOR isn't allowed for DENY BLOCKING client");
        }
        if (monitors.add(call.client())) {
            call.client().set(ClientFlag.MONITOR, true);
            call.reply().ok();
        }
    }
}
