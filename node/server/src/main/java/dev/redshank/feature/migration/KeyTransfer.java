package dev.redshank.feature.migration;

import dev.redshank.engine.Call;
import dev.redshank.engine.Executor;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.replication.Replication;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Resp;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One MIGRATE: sends the keys as RESTORE commands, and deletes each that the target confirms. */
final class KeyTransfer {
    private final Dataset dataset;
    private final WriteLog writeLog;
    private final Executor executor;
    private final Replication replication;
    private final MigrateRequest request;
    private final Database database;
    private final List<String> keys;
    private final TargetLink target;
    private final int preambleCommands;
    private final boolean isCluster;

    /** The indexes of the commands that were sent again. */
    private final List<Integer> resent = new ArrayList<>();

    private List<String> firstReplies = List.of();
    private RdbVersion forExpiringFields;
    private boolean triedOtherFormat;
    private Runnable onProgress = () -> {};

    KeyTransfer(
            Call call,
            MigrateRequest request,
            List<Value> values,
            TargetLink target,
            Dataset dataset,
            WriteLog writeLog,
            Executor executor,
            Replication replication) {
        this.dataset = dataset;
        this.forExpiringFields = dataset.versionForExpiringFields();
        this.writeLog = writeLog;
        this.executor = executor;
        this.replication = replication;

        this.request = request;
        this.database = call.db();
        this.keys = values.stream().map(value -> value.key().toString()).toList();
        this.target = target;
        this.isCluster = call.isCluster();
        this.preambleCommands = request.credentials().isEmpty() ? 1 : 2;
    }

    void send(List<Value> values, Runnable newOnProgress) {
        onProgress = newOnProgress;
        ByteQueue out = target.commands();
        if (!request.credentials().isEmpty()) {
            out.tail()
                    .append(Resp.command(Stream.concat(Stream.of("AUTH"), request.credentials().stream())
                            .toArray(String[]::new)));
        }
        out.tail().append(Resp.command("SELECT", Long.toString(request.database())));
        values.forEach(value -> appendRestore(out, value));
        target.send(preambleCommands + values.size(), onProgress);
    }

    /** For a caller that cannot let the loop's jobs run. */
    void sendWhatFits() {
        while (target.sendChunk()) {
            dataset.clock().advance();
            dataset.keyspace().storage().progress().step();
        }
    }

    boolean isOver() {
        if (target.isAnswered() && !triedOtherFormat) {
            resendInOtherFormat();
        }
        return target.isAnswered() || target.isBroken() || remainingMs() <= 0;
    }

    long remainingMs() {
        return request.timeoutMs() - target.idleMs();
    }

    /** Returns the error to reply with, if there is one. */
    Optional<ErrorReply> finish() {
        List<String> replies = replies();
        boolean preambleHeld = replies.stream().limit(preambleCommands).allMatch(reply -> reply.startsWith("+"));
        if (!target.isAnswered()) {
            target.close();
        }
        if (replication.isReadOnly() && !request.copies()) {
            return Optional.of(
                    new ErrorReply("READONLY This node became a replica during MIGRATE, so it keeps the keys."));
        }
        for (int i = preambleCommands; i < replies.size() && preambleHeld && !request.copies(); i++) {
            if (replies.get(i).startsWith("+")) {
                delete(keys.get(i - preambleCommands));
            }
        }
        executor.commitIfIdle();
        return replies.stream()
                .filter(reply -> !reply.startsWith("+"))
                .findFirst()
                .map(reply -> ErrorReply.err("Target instance replied with error: " + reply.replaceFirst("^-", "")))
                .or(this::linkError);
    }

    /** Redis and Valkey each refuse the other's format for hash fields that expire, and a target does not say which it is. */
    private void resendInOtherFormat() {
        triedOtherFormat = true;
        firstReplies = List.copyOf(target.replies());
        forExpiringFields = forExpiringFields == RdbVersion.VALKEY_80 ? RdbVersion.REDIS_12 : RdbVersion.VALKEY_80;
        if (target.isBroken()
                || !firstReplies.stream().limit(preambleCommands).allMatch(reply -> reply.startsWith("+"))) {
            return;
        }
        for (int i = preambleCommands; i < firstReplies.size(); i++) {
            long scope = dataset.keyspace().openScope();
            Value value = firstReplies.get(i).startsWith("-ERR DUMP payload version")
                    ? database.lookupNoEffects(
                            dataset.keyspace().storage().scratch().copy(keys.get(i - preambleCommands)))
                    : null;
            if (value != null && value.hasExpiringFields()) {
                resent.add(i);
                appendRestore(target.commands(), value);
            }
            dataset.keyspace().closeScope(scope);
        }
        if (!resent.isEmpty()) {
            target.send(resent.size(), onProgress);
        }
    }

    /** The latest reply to each command, as far as they have come. */
    private List<String> replies() {
        if (resent.isEmpty()) {
            return target.replies();
        }
        List<String> latest = new ArrayList<>(firstReplies);
        for (int i = 0; i < target.replies().size(); i++) {
            latest.set(resent.get(i), target.replies().get(i));
        }
        return latest;
    }

    private Optional<ErrorReply> linkError() {
        if (target.isAnswered()) {
            return Optional.empty();
        }
        String step = target.wasConnected() ? "reading to target instance" : "connecting to the client";
        return Optional.of(new ErrorReply("IOERR error or timeout " + step));
    }

    private void appendRestore(ByteQueue queue, Value value) {
        Buffer out = queue.tail();
        Resp.header(out, '*', request.replaces() ? 5 : 4);
        Resp.bulk(out, isCluster ? "RESTORE-ASKING" : "RESTORE");
        Resp.bulk(out, value.key());
        Resp.bulk(
                out,
                value.expires()
                        ? Math.max(1, value.expiresAt() - dataset.clock().unixMs())
                        : 0);
        dataset.dumpAsBulk(value, queue, forExpiringFields);
        if (request.replaces()) {
            Resp.bulk(queue.tail(), "REPLACE");
        }
        queue.sealIfLong();
    }

    private void delete(String name) {
        long scope = dataset.keyspace().openScope();
        Slice key = dataset.keyspace().storage().scratch().copy(name);
        Value value = database.lookupForWrite(key);
        if (value != null) {
            database.delete(value);
            database.changed(key, EventClass.GENERIC, "del");
            writeLog.append(database.index(), "DEL", key);
        }
        dataset.keyspace().closeScope(scope);
    }
}
