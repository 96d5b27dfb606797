package dev.redshank.feature.replication;

import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Statistics;
import dev.redshank.feature.persistence.AofSettings;
import dev.redshank.log.Log;
import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.platform.Clock;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.resp.Request;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides what follows when a command of the primary's stream, or of the AOF, fails. The data now lacks a write. */
public final class StreamErrors {
    /** Commands that come down the stream and change no data. */
    private static final Set<String> HARMLESS =
            Set.of("ping", "replconf", "publish", "spublish", "cluster|setslot", "cluster|failover");

    private static final int MAX_NAME_CHARS = 64;
    private static final long LOG_PERIOD_MS = 1000;

    private final ReplicationSettings settings;
    private final AofSettings aofSettings;
    private final CallStack callStack;
    private final CommandTable commands;
    private final Statistics statistics;
    private final Replication replication;
    private final Log log;
    private final Clock clock;
    private @Nullable String loadFailure;
    private long nextLogMs = Long.MIN_VALUE;

    public StreamErrors(
            ReplicationSettings settings,
            AofSettings aofSettings,
            CallStack callStack,
            CommandTable commands,
            Statistics statistics,
            Replication replication,
            Log log,
            Clock clock) {
        this.settings = settings;
        this.aofSettings = aofSettings;
        this.callStack = callStack;
        this.commands = commands;
        this.statistics = statistics;
        this.replication = replication;
        this.log = log;
        this.clock = clock;
    }

    /**
     * Reports an unknown command. Its name goes into INFO and the log, so only the characters that names have are kept.
     */
    public void onUnknown(Client client, Request request) {
        String name = nameOf(request.get(0));
        if (request.count() > 1 && commands.named(name) != null) {
            name += "|" + nameOf(request.get(1));
        }
        failed(client, name.replaceAll("[^\\w.|-]", "?"), "an unknown command");
    }

    /** Only the error's code is passed on, since its text can quote arguments. */
    public void onError(Client client, String error) {
        Command running = callStack.currentCommand();
        Command command = running == null ? client.lastCommand() : running;
        if (command != null) {
            failed(client, command.name(), error.split(" ", 2)[0]);
        }
    }

    /** Throws if the command that the AOF has just replayed has failed. */
    void checkLoad() throws CorruptDataException {
        String failure = loadFailure;
        loadFailure = null;
        if (failure != null) {
            throw new CorruptDataException(failure + "; to load the rest without it, set aof-skip-failed-commands yes");
        }
    }

    private void failed(Client client, String name, String cause) {
        statistics.unexpectedErrorReplies++;
        boolean fromPrimary = client.role() == Client.Role.PRIMARY;
        String message = "the " + (fromPrimary ? "primary's" : "AOF's") + " command " + name + " failed with " + cause;

        boolean fatal = switch (settings.errorBehavior.get()) {
            case IGNORE -> false;
            case PANIC -> true;
            case PANIC_ON_REPLICAS -> fromPrimary && settings.readOnly.get();
        };
        if (fatal) {
            throw new IllegalStateException(message + ", and propagation-error-behavior says to stop");
        }
        if (HARMLESS.contains(name) || (!fromPrimary && aofSettings.skipFailedCommands.get())) {
            warn("Going on although " + message);
        } else if (fromPrimary) {
            replication.applyFailed(name, cause);
        } else {
            loadFailure = message;
        }
    }

    private static String nameOf(Slice word) {
        return Text.lowerCase(
                word.part(0, Math.min(word.length(), MAX_NAME_CHARS)).toString());
    }

    private void warn(String message) {
        if (clock.elapsedMs() >= nextLogMs) {
            nextLogMs = clock.elapsedMs() + LOG_PERIOD_MS;
            log.warning(message);
        }
    }
}
