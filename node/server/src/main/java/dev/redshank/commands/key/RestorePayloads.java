package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Loop;
import dev.redshank.rdb.Dump;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ProtocolException;
import dev.redshank.resp.Request;
import dev.redshank.resp.RequestParser;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns the payloads of RESTORE into values. A large one is decoded before its command runs: the command is postponed, and
 * the node takes a turn after each piece. Nothing of the keyspace changes until the command finds the value ready.
 */
public final class RestorePayloads {
    private static final int LARGE_BYTES = 256 * 1024;
    private static final int MAX_ARGUMENTS = 8;
    private static final int KEY = 1;
    private static final int PAYLOAD = 3;

    /** A postponed RESTORE. Its number tells it from the next request of the same client. */
    private record Waiting(Client client, Connection connection, long number) {
        Waiting(Client client, Connection connection) {
            this(client, connection, connection.finishedRequests());
        }

        boolean isPending() {
            return connection.finishedRequests() == number
                    && !client.has(ClientFlag.CLOSED)
                    && !client.has(ClientFlag.CLOSE_AFTER_REPLY);
        }
    }

    private final Keyspace keyspace;
    private final ServerSettings settings;
    private final Pauses pauses;
    private final Loop loop;
    private final Log log;
    private final Request request = new Request();
    /** One large payload is decoded at a time. */
    private @Nullable Waiting waiting;
    /** Gives the waiting command's value, or throws its error. It is null until the decoding is over. */
    private @Nullable Supplier<Value> outcome;

    public RestorePayloads(Keyspace keyspace, ServerSettings settings, Pauses pauses, Loop loop, Log log) {
        this.keyspace = keyspace;
        this.settings = settings;
        this.pauses = pauses;
        this.loop = loop;
        this.log = log;
    }

    /** Whether a request that could run now must wait for its payload, which this then starts to decode. */
    public boolean holdsBack(Client client, Command command, Request candidate) {
        if (candidate.count() <= PAYLOAD
                || candidate.get(PAYLOAD).length() < LARGE_BYTES
                || candidate.count() > MAX_ARGUMENTS
                || !command.name().startsWith("restore")
                || client.transaction().isOpen()
                || isDecoded(client)) {
            return false;
        }
        client.set(ClientFlag.AWAITS_DECODING, true);
        if (waiting == null) {
            Waiting next = new Waiting(client, Objects.requireNonNull(client.connection()));
            waiting = next;
            loop.post(() -> decodeAhead(next));
        }
        return true;
    }

    /** Whether the client's current request is the RESTORE whose value is being built, or is ready. */
    public boolean isUnderWay(Client client) {
        return waiting != null && waiting.client.equals(client) && waiting.isPending();
    }

    /** The detached value of a RESTORE. */
    Value valueOf(Call call) {
        return isDecoded(call.client())
                ? Objects.requireNonNull(outcome).get()
                : decode(() -> call.arg(PAYLOAD), call.arg(KEY), call.client());
    }

    private boolean isDecoded(Client client) {
        return outcome != null && isUnderWay(client);
    }

    private void decodeAhead(Waiting restore) {
        long scope = keyspace.openScope();
        try {
            outcome = decodeInTurns(restore);
            pauses.retryPostponed();
            // The value belongs to this scope, which frees it unless the command installs it first.
            while (restore.isPending()) {
                loop.serveEverything(1);
            }
        } finally {
            waiting = null;
            outcome = null;
            request.clear();
            keyspace.closeScope(scope);
        }
        pauses.retryPostponed();
    }

    private Supplier<Value> decodeInTurns(Waiting restore) {
        try {
            Slice key = keyspace.storage().scratch().copy(argument(restore, KEY));
            Supplier<Slice> payload = () -> {
                loop.serveEverything(0);
                return argument(restore, PAYLOAD);
            };
            Value value = decode(payload, key, restore.client);
            return () -> value;
        } catch (ErrorReply error) {
            return () -> {
                throw error;
            };
        }
    }

    /** The request is parsed anew each time, because the client's input may have moved. */
    private Slice argument(Waiting restore, int index) {
        if (!restore.isPending()) {
            throw ErrorReply.err("the request has been refused, or its client has gone");
        }
        try {
            new RequestParser()
                    .parse(
                            restore.connection.pendingInput(),
                            0,
                            request,
                            keyspace.storage().scratch());
        } catch (ProtocolException e) {
            throw new IllegalStateException("a postponed request has changed", e);
        }
        return request.get(index);
    }

    private Value decode(Supplier<Slice> payload, Slice key, Client client) {
        if (!Dump.hasValidFooter(payload)) {
            throw ErrorReply.err("DUMP payload version or checksum are wrong");
        }
        try {
            return Dump.read(
                    payload, keyspace, key, client.mustBeObeyed() ? Long.MAX_VALUE : settings.maxBulkBytes.get());
        } catch (IOException e) {
            log.verbose("Refused a RESTORE payload: " + e.getMessage());
            throw ErrorReply.err("Bad data format");
        }
    }
}
