package dev.redshank.engine;

import dev.redshank.engine.spec.Flag;
import dev.redshank.journal.Effect;
import dev.redshank.journal.WriteLog;
import dev.redshank.log.StackTraces;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.HeapShare;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import dev.redshank.server.Node;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Keyspace;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a command that has been admitted, logs its effects and records it. Transactions and scripts nest in it. */
public final class Executor {
    /** Writes, scripts, transactions and administration. */
    private static final int CHANGES_STATE = Flag.WRITE.bit()
            | Flag.MAY_REPLICATE.bit()
            | Flag.NO_MANDATORY_KEYS.bit()
            | Flag.UNQUEUED.bit()
            | Flag.ADMIN.bit();

    private final Node node;
    private final Keyspace keyspace;
    private final WriteLog writeLog;
    private final Effect effect;
    private final List<Call> stack = new ArrayList<>();
    private int depth;
    private boolean finishing;

    public Executor(Node node, Keyspace keyspace, WriteLog writeLog) {
        this.node = node;
        this.keyspace = keyspace;
        this.writeLog = writeLog;
        this.effect = new Effect(writeLog, keyspace.storage().allocator());
    }

    public boolean isRunning() {
        return depth > 0;
    }

    /** The client whose request began what is running: for a script's call, the one who sent EVAL. */
    public @Nullable Client outermostClient() {
        return depth == 0 ? null : stack.getFirst().client();
    }

    /** The client whose effects go to the write log now, or null if they are the node's own. */
    public @Nullable Client writer() {
        return depth > 0 || finishing ? stack.getFirst().client() : null;
    }

    /** The innermost command that is running. */
    public @Nullable Command currentCommand() {
        return depth == 0 ? null : stack.get(depth - 1).command();
    }

    /** Writes exactly one reply to the client, unless the command suspends it. It checks nothing. */
    public void execute(Client client, Command command, Request request) {
        if (depth == stack.size()) {
            stack.add(new Call(node));
        }
        Call call = stack.get(depth++);
        call.bind(client, command, request);
        if (depth == 1) {
            if (client.mustBeObeyed() || client.has(ClientFlag.IMPORT_SOURCE)) {
                keyspace.setExpiryMode(ExpiryMode.IGNORE);
            } else if (keyspace.expiryMode() == ExpiryMode.HIDE && !isRead(command) && node.mayDeleteExpired()) {
                // An import holds expiry back, but another client's write must not build on an expired key.
                keyspace.setExpiryMode(ExpiryMode.DELETE);
            }
            keyspace.setTouchesKeys(!client.has(ClientFlag.NO_TOUCH));
        }
        long scope = keyspace.openScope();
        long changes = keyspace.changes();
        long errors = client.errorReplies();
        int database = client.database().index();
        long startNanos = node.clock().nanos();
        run(call);
        if (keyspace.changes() != changes && !call.choseEffects()) {
            writeLog.append(database, request);
        }
        long durationNanos = node.clock().advance() - startNanos;
        if (client.role() != Client.Role.LOADER) {
            node.observers().commandRan(call, durationNanos, client.errorReplies() != errors);
        }
        keyspace.closeScope(scope);
        if (--depth == 0) {
            finishUnit(client);
        }
    }

    /** Logs what the node did on its own, unless a command is running, whose unit it then joins. */
    public void commitIfIdle() {
        if (depth == 0) {
            writeLog.commit();
        }
    }

    public Effect effect() {
        return effect;
    }

    /** Whether the innermost command is this client's and can be cut short without leaving anything half done. */
    boolean isReadingFor(Client client) {
        return depth > 0
                && stack.get(depth - 1).client().equals(client)
                && isRead(stack.get(depth - 1).command());
    }

    private void run(Call call) {
        ReplyWriter reply = call.reply();
        int mark = reply.mark();
        try {
            call.command().handler().run(call);
        } catch (ErrorReply error) {
            reply.rollBackTo(mark);
            reply.error(error.text());
        } catch (HeapShare.TooLargeException refusal) {
            reply.rollBackTo(mark);
            reply.error("ERR " + refusal.getMessage());
        } catch (RuntimeException failure) {
            // A write that broke half way leaves data that no replica has, so it stops the node. A read need not.
            if (!isRead(call.command())) {
                throw failure;
            }
            reply.rollBackTo(mark);
            if (failure instanceof Buffer.FullException) {
                reply.error("ERR the reply is larger than a client's buffer may be");
            } else {
                node.log().warning("Internal error in " + call.command().name() + ": " + StackTraces.describe(failure));
                reply.error("ERR internal error in '" + call.command().name() + "'; the log has the details");
            }
        }
    }

    private static boolean isRead(Command command) {
        return (command.flagBits() & CHANGES_STATE) == 0;
    }

    private void finishUnit(Client client) {
        finishing = true;
        if (writeLog.commit()) {
            client.replication().ownWritePosition = writeLog.position();
        }
        finishing = false;
        client.replication().writtenOffset = node.replication().history().offset();
        client.replication().writtenPosition = writeLog.position();
        node.restoreExpiryMode();
    }
}
