package dev.redshank.engine;

import dev.redshank.log.Log;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ProtocolException;
import dev.redshank.resp.Request;
import dev.redshank.resp.RequestParser;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Prefetcher;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Runs a connection's input in batches: parse several requests in place, prefetch their keys, then run them in order. */
public final class InputProcessor {
    private static final int BATCH = Prefetcher.MAX_KEYS;

    /**
     * A request that starts beyond this many bytes waits for the next batch, which bounds the arguments that are held
     * at once.
     */
    private static final int MAX_BATCH_BYTES = 64 * 1024;

    /** A connection with this many bytes of replies stops for the turn, so that other clients are served. */
    private static final int YIELD_OUTPUT_BYTES = 256 * 1024;

    private final LateBound<Authorizer> authorizer;
    private final CommandTable table;
    private final ServerSettings settings;
    private final Keyspace keyspace;
    private final Dispatcher dispatcher;
    private final Log log;
    private final Clock clock;
    private final Slice input = new Slice();
    private final Request[] requests = new Request[BATCH];
    private final @Nullable Command[] commands = new Command[BATCH];
    private final int[] ends = new int[BATCH];
    private final Prefetcher prefetcher = new Prefetcher();

    public InputProcessor(
            LateBound<Authorizer> authorizer,
            CommandTable table,
            ServerSettings settings,
            Keyspace keyspace,
            Dispatcher dispatcher,
            Log log,
            Clock clock) {
        this.authorizer = authorizer;
        this.table = table;
        this.settings = settings;
        this.keyspace = keyspace;
        this.dispatcher = dispatcher;
        this.log = log;
        this.clock = clock;
        Arrays.setAll(requests, _ -> new Request());
    }

    void process(Connection connection) {
        Client client = connection.client();
        connection.beginParsing(input);
        int position = 0;
        boolean needsInput = false;
        while (!needsInput && mayRun(client) && client.reply().buffer().length() < YIELD_OUTPUT_BYTES) {
            long scope = keyspace.openScope();
            int count = parseBatch(connection, position);
            position = runBatch(connection, position, count);
            keyspace.closeScope(scope);
            needsInput = count == 0 || position == input.length();
        }
        connection.endParsing();
        if (!needsInput && mayRun(client)) {
            connection.processSoon();
        } else if (client.has(ClientFlag.END_OF_INPUT)
                && !client.has(ClientFlag.CLOSED)
                && !client.has(ClientFlag.AWAITS_DECODING)) {
            client.closeAfterReply();
        }
    }

    private static boolean mayRun(Client client) {
        return client.suspension() == null
                && !client.has(ClientFlag.CLOSED)
                && !client.has(ClientFlag.CLOSE_AFTER_REPLY)
                && !client.has(ClientFlag.POSTPONED);
    }

    private int parseBatch(Connection connection, int from) {
        Client client = connection.client();
        RequestParser parser = connection.parser();
        if (!client.mustBeObeyed()) {
            parser.limit(settings.maxBulkBytes.get(), authorizer.get().isAuthenticated(client));
        }
        int count = 0;
        try {
            for (int position = from; count < BATCH && position - from < MAX_BATCH_BYTES; count++) {
                position = parser.parse(
                        input, position, requests[count], keyspace.storage().scratch());
                if (position == RequestParser.INCOMPLETE) {
                    break;
                }
                ends[count] = position;
                lookUp(client, count);
            }
        } catch (ProtocolException e) {
            // Only the batch's first request is rejected. A later one is parsed again, because an AUTH before it may
            // lift a limit.
            parser.rewind();
            if (count == 0) {
                closeForProtocolError(client, e);
            }
        }
        prefetcher.run();
        return count;
    }

    private void lookUp(Client client, int index) {
        Request request = requests[index];
        Command command = null;
        if (request.count() > 0) {
            command = client.mustBeObeyed() ? table.findInStream(request) : table.find(request);
        }
        commands[index] = command;
        if (command != null && command.likelyKeyIndex() > 0 && command.likelyKeyIndex() < request.count()) {
            prefetcher.add(client.database(), request.get(command.likelyKeyIndex()));
        }
    }

    /** Returns the position after the last request that ran. */
    private int runBatch(Connection connection, int from, int count) {
        Client client = connection.client();
        int position = from;
        clock.advance();
        for (int i = 0; i < count; i++) {
            connection.startRequest(ends[i] - position);
            if (!mayRun(client)
                    || (requests[i].count() > 0 && !dispatcher.dispatch(client, commands[i], requests[i]))) {
                connection.parser().rewind();
                break;
            }
            requests[i].clear();
            connection.finishRequest();
            position = ends[i];
        }
        return position;
    }

    private void closeForProtocolError(Client client, ProtocolException cause) {
        String message = "client " + client.id() + " at " + client.remoteAddress() + ": " + cause.getMessage();
        if (client.role() == Client.Role.NORMAL) {
            log.verbose("Closing " + message);
            client.reply().error("ERR " + cause.getMessage());
            client.closeAfterReply();
        } else {
            log.warning("Closing the replication link of " + message);
            client.close();
        }
    }
}
