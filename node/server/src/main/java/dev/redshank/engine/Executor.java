package dev.redshank.engine;

import dev.redshank.journal.WriteLog;
import dev.redshank.log.Log;
import dev.redshank.log.StackTraces;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.HeapShare;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import dev.redshank.store.Keyspace;
import java.util.function.Supplier;

/**
 * Runs a command that has been admitted, propagates its effects and reports it to the observer. EXEC and scripts call
 * it again for each of their commands.
 */
public final class Executor {

    private final Supplier<Call> newCall;
    private final CallStack callStack;
    private final ExpiryControl expiryControl;
    private final LateBound<CommandObserver> observer;
    private final Log log;
    private final Clock clock;
    private final Keyspace keyspace;
    private final WriteLog writeLog;

    public Executor(
            Keyspace keyspace,
            WriteLog writeLog,
            Supplier<Call> newCall,
            CallStack callStack,
            ExpiryControl expiryControl,
            LateBound<CommandObserver> observer,
            Log log,
            Clock clock) {
        this.newCall = newCall;
        this.callStack = callStack;
        this.expiryControl = expiryControl;
        this.observer = observer;
        this.log = log;
        this.clock = clock;
        this.keyspace = keyspace;
        this.writeLog = writeLog;
    }

    /**
     * Writes exactly one reply to the client, unless the command suspends it. The caller has done all admission checks.
     */
    public void execute(Client client, Command command, Request request) {
        boolean outermost = !callStack.isRunning();
        Call call = callStack.push(newCall);
        call.bind(client, command, request);
        if (outermost) {
            expiryControl.prepare(client, command);
            keyspace.setTouchesKeys(!client.has(ClientFlag.NO_TOUCH));
        }
        long scope = keyspace.openScope();
        long changes = keyspace.changes();
        long errors = client.errorReplies();
        int database = client.database().index();
        long startNanos = clock.nanos();
        if (!outermost) {
            keyspace.storage().progress().step();
        }
        run(call);
        if (keyspace.changes() != changes) {
            observer.get().commandChangedData(call);
            if (!call.choseEffects()) {
                writeLog.append(database, request);
            }
        }
        long durationNanos = clock.advance() - startNanos;
        if (client.role() != Client.Role.LOADER) {
            observer.get().commandRan(call, durationNanos, client.errorReplies() != errors && call.repliedWithError());
        }
        keyspace.closeScope(scope);
        callStack.pop();
        if (outermost) {
            commitEffects(client);
        }
    }

    /**
     * Commits the effects that the node wrote on its own, such as expiry. During a command they join that command's
     * effects instead.
     */
    public void commitIfIdle() {
        if (!callStack.isRunning()) {
            writeLog.commit();
        }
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
            // A write that failed half way leaves data that no replica has, so it stops the node. A failed read only
            // gets an error.
            if (!call.command().isPureRead()) {
                throw failure;
            }
            reply.rollBackTo(mark);
            if (failure instanceof Buffer.FullException) {
                reply.error("ERR the reply is larger than a client's buffer may be");
            } else {
                log.warning("Internal error in " + call.command().name() + ": " + StackTraces.describe(failure));
                reply.error("ERR internal error in '" + call.command().name() + "'; the log has the details");
            }
        }
    }

    private void commitEffects(Client client) {
        callStack.setCommitting(true);
        if (writeLog.commit()) {
            client.offsets().ownWritePosition = writeLog.position();
        }
        callStack.setCommitting(false);
        observer.get().effectsLogged(client);
        client.offsets().writtenPosition = writeLog.position();
        expiryControl.restore();
    }
}
