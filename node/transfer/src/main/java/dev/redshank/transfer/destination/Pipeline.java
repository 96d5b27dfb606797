package dev.redshank.transfer.destination;

import dev.redshank.memory.Text;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.net.RespConnection;
import dev.redshank.transfer.net.RespValue;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Problem;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.RetryDeadline;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends commands to the target in batches, each key's in order. It throws {@link TargetLostException} if their outcome is
 * unknown.
 */
public final class Pipeline implements AutoCloseable {
    static final List<String> HOLD_EXPIRY = List.of("CLIENT", "IMPORT-SOURCE", "ON");

    private static final int MAX_BATCH_COMMANDS = 1000;
    private static final int MAX_BATCH_BYTES = 1024 * 1024;
    private static final List<String> ASKING = List.of("ASKING");
    private static final Set<String> FATAL = Set.of("OOM", "MISCONF", "NOPERM", "NOAUTH");

    private static final class Command {
        final List<String> keys;
        final List<String> words;
        final int slot;

        @Nullable
        ServerAddress redirect;

        boolean asking;
        RespValue reply = new RespValue('_', "", List.of());

        Command(List<String> keys, List<String> words) {
            this.keys = keys;
            this.words = words;
            this.slot = keys.isEmpty() ? 0 : Decoder.ofThisThread().slot(keys.getFirst());
        }
    }

    private final SlotRouter routes;
    private final RetryDeadline retries;
    private final Progress progress;
    private final Set<Integer> missingDatabases = new HashSet<>();
    private List<Command> batch = new ArrayList<>();
    private long batchBytes;
    private int database;

    Pipeline(SlotRouter routes, RetryDeadline retries, Progress progress) {
        this.routes = routes;
        this.retries = retries;
        this.progress = progress;
    }

    /** Selects a database, and returns whether the target has it. */
    public boolean select(int index) {
        if (index != database && !routes.isCluster() && !missingDatabases.contains(index)) {
            flush();
            if (ask(List.of("SELECT", "" + index)).isError()) {
                missingDatabases.add(index);
            } else {
                database = index;
            }
        }
        return index == database;
    }

    public void send(String key, List<String> words) {
        send(List.of(key), words);
    }

    /** Queues a command, whose keys must share a slot. An error in the reply is reported as a problem. */
    public void send(List<String> keys, List<String> words) {
        add(new Command(keys, words));
        if (batch.size() >= MAX_BATCH_COMMANDS || batchBytes >= MAX_BATCH_BYTES) {
            flush();
        }
    }

    /** Like {@link #send}, but waits for the reply. */
    public RespValue call(String key, String... words) {
        Command command = new Command(List.of(key), List.of(words));
        add(command);
        flush();
        return command.reply;
    }

    /** Sends a query that any node can answer, ahead of the queued commands. */
    public RespValue ask(List<String> words) {
        try {
            return routes.to(0).callAllowingError(words);
        } catch (IOException e) {
            throw new TargetLostException(e);
        }
    }

    /** Runs a command on every primary, after all that is queued. */
    public void broadcast(List<String> words) {
        flush();
        try {
            for (RespConnection link : routes.toAllPrimaries()) {
                Command command = new Command(List.of(), words);
                command.reply = link.callAllowingError(words);
                if (command.reply.isTransient()) {
                    throw new TargetLostException(link.address() + ": " + command.reply.text());
                }
                checkReply(command, link);
            }
        } catch (IOException e) {
            throw new TargetLostException(e);
        }
    }

    /** Returns once the target has answered every command. */
    public void flush() {
        List<Command> left = batch;
        batch = new ArrayList<>();
        batchBytes = 0;
        retries.reset();
        try {
            while (!left.isEmpty()) {
                progress.checkCancelled();
                left = exchange(left);
                if (left.stream().anyMatch(command -> command.reply.code().equals("MOVED"))) {
                    routes.refresh();
                }
                if (left.stream().anyMatch(command -> command.redirect == null)) {
                    retries.waitOrFail(
                            "the target answers " + left.getFirst().reply.text());
                } else if (!left.isEmpty()) {
                    retries.check("the target answers " + left.getFirst().reply.text());
                }
            }
        } catch (IOException e) {
            throw new TargetLostException(e);
        }
    }

    public void connect() {
        try {
            routes.toAllPrimaries();
        } catch (IOException e) {
            throw new TargetLostException(e);
        }
    }

    public void checkConnections() {
        try {
            routes.ping();
        } catch (IOException e) {
            throw new TargetLostException(e);
        }
    }

    @Override
    public void close() {
        routes.close();
    }

    private void add(Command command) {
        batch.add(command);
        for (String word : command.words) {
            batchBytes += word.length();
        }
    }

    /** Sends the commands, and returns those that have not run and must be sent again. */
    private List<Command> exchange(List<Command> commands) throws IOException {
        List<RespConnection> links = new ArrayList<>();
        for (Command command : commands) {
            links.add(command.redirect == null ? routes.to(command.slot) : routes.to(command.redirect));
        }
        for (int i = 0; i < commands.size(); i++) {
            if (commands.get(i).asking) {
                links.get(i).write(ASKING);
            }
            links.get(i).write(commands.get(i).words);
        }
        for (RespConnection link : new HashSet<>(links)) {
            link.flush();
        }
        List<Command> again = new ArrayList<>();
        Set<String> delayedKeys = new HashSet<>();
        for (int i = 0; i < commands.size(); i++) {
            Command command = commands.get(i);
            if (!readReply(command, links.get(i))) {
                again.add(command);
                delayedKeys.addAll(command.keys);
            } else if (!delayedKeys.isEmpty() && command.keys.stream().anyMatch(delayedKeys::contains)) {
                throw new TargetLostException("it ran a command before an earlier one for the same key");
            }
        }
        return again;
    }

    /** Returns whether the command has run. */
    private boolean readReply(Command command, RespConnection link) throws IOException {
        if (command.asking) {
            link.input().reply();
        }
        RespValue reply = link.input().reply();
        command.reply = reply;
        command.asking = reply.code().equals("ASK");
        boolean redirected = command.asking || reply.code().equals("MOVED");
        command.redirect = redirected
                ? ServerAddress.parse(reply.text().substring(reply.text().lastIndexOf(' ') + 1), link.address())
                : null;
        if (redirected || reply.isTransient()) {
            return false;
        }
        checkReply(command, link);
        return true;
    }

    private void checkReply(Command command, RespConnection link) {
        RespValue reply = command.reply;
        String name = command.words.getFirst();
        if (FATAL.contains(reply.code())) {
            throw new TransferException(link.address() + " refused " + name + ": " + reply.text());
        } else if (reply.code().equals("READONLY")) {
            throw new TargetLostException(link.address() + " has become a replica");
        } else if (reply.code().equals("BUSYKEY")) {
            progress.problem(Problem.DUPLICATE_KEY, MessageText.quote(command.keys.getFirst()));
        } else if (reply.isError()) {
            progress.problem(Problem.REFUSED, describe(name, command.keys) + " (" + reply.text() + ")");
        } else if (reply.text().equals("0")
                && (name.equalsIgnoreCase("PEXPIREAT") || name.equalsIgnoreCase("PERSIST"))) {
            progress.problem(Problem.EXPIRED_EARLY, MessageText.quote(command.keys.getFirst()));
        }
    }

    public static String describe(String command, List<String> keys) {
        return Stream.concat(
                        Stream.of(Text.truncate(command, 40).toUpperCase(Locale.ROOT)),
                        keys.stream().limit(3).map(MessageText::quote))
                .collect(Collectors.joining(" "));
    }
}
