package dev.redshank.engine;

import dev.redshank.engine.spec.Flag;
import dev.redshank.log.Log;
import dev.redshank.memory.HeapShare;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides what happens to one request: it is rejected, postponed, queued in a transaction, or run. */
public final class Dispatcher {

    private final LateBound<AdmissionCheck> admission;
    private final LateBound<CommandObserver> observer;
    private final CommandTable commands;
    private final Executor executor;
    private final Pauses pauses;
    private final BlockedOnKeys blockedOnKeys;
    private final Transactions transactions;
    private final Log log;

    public Dispatcher(
            LateBound<AdmissionCheck> admission,
            LateBound<CommandObserver> observer,
            CommandTable commands,
            Executor executor,
            Pauses pauses,
            BlockedOnKeys blockedOnKeys,
            Transactions transactions,
            Log log) {
        this.admission = admission;
        this.observer = observer;
        this.commands = commands;
        this.executor = executor;
        this.pauses = pauses;
        this.blockedOnKeys = blockedOnKeys;
        this.transactions = transactions;
        this.log = log;
    }

    /** Returns false if the request is postponed. It is then dispatched again later, with every check repeated. */
    public boolean dispatch(Client client, @Nullable Command command, Request request) {
        boolean taken = processCommand(client, command, request);
        serveBlockedClients();
        return taken;
    }

    /** Serves the blocked clients whose keys are ready. It does nothing while a command is running. */
    public void serveBlockedClients() {
        while (blockedOnKeys.canServe()) {
            blockedOnKeys.serveNext(this);
            executor.commitIfIdle();
        }
    }

    /**
     * Runs a blocked client's command again. Blocked clients are not served during a pause, so it is never postponed.
     */
    void reprocessCommand(Client client, Command command, Request request) {
        if (!processCommand(client, command, request)) {
            throw new IllegalStateException("a blocked client was served during a pause");
        }
    }

    private boolean processCommand(Client client, @Nullable Command command, Request request) {
        client.setLastCommand(command);
        ReplyWriter reply = client.reply();
        int mark = reply.mark();
        client.beginCommand();
        boolean taken = admitAndRun(client, command, request);
        if (taken) {
            if (client.has(ClientFlag.REPLY_SKIP)
                    || client.has(ClientFlag.REPLY_OFF)
                    || client.role() != Client.Role.NORMAL) {
                reply.rollBackTo(mark);
            }
            client.set(ClientFlag.REPLY_SKIP, client.has(ClientFlag.REPLY_SKIP_NEXT));
            client.set(ClientFlag.REPLY_SKIP_NEXT, false);
            forgetOneCommandState(client, command);
        }
        client.endCommand();
        return taken;
    }

    private boolean admitAndRun(Client client, @Nullable Command command, Request request) {
        try {
            if (command == null) {
                closeIfHttp(client, request);
                if (client.mustBeObeyed()) {
                    observer.get().streamCommandUnknown(client, request);
                }
                throw commands.unknown(request);
            }
            if (!admission.get().admit(client, command, request)) {
                pauses.postpone(client);
                return false;
            }
        } catch (ErrorReply refusal) {
            rejectCommand(client, command, refusal);
            return true;
        } catch (HeapShare.TooLargeException refusal) {
            rejectCommand(client, command, ErrorReply.err(Objects.requireNonNull(refusal.getMessage())));
            return true;
        }
        if (client.transaction().isOpen() && !command.has(Flag.UNQUEUED)) {
            client.transaction().queue(command, request, admission.get().flagsOf(client, command, request));
            client.reply().simple("QUEUED");
        } else {
            executor.execute(client, command, request);
        }
        return true;
    }

    private void rejectCommand(Client client, @Nullable Command command, ErrorReply refusal) {
        if (command != null) {
            command.statistics().rejectedCalls++;
        }
        if (transactions.isExec(command)) {
            transactions.discard(client);
            client.reply()
                    .error(
                            refusal instanceof Transactions.Redirected
                                    ? refusal.text()
                                    : "EXECABORT Transaction discarded because of: "
                                            + refusal.text().replaceFirst("^ERR ", ""));
        } else {
            client.transaction().markDirty();
            client.reply().error(refusal.text());
        }
    }

    /** Guards against cross-protocol scripting: a web page can make a browser POST commands to this port. */
    private void closeIfHttp(Client client, Request request) {
        if (request.get(0).is("post") || request.get(0).is("host:")) {
            log.warning("Closing client " + client.id() + " at " + client.remoteAddress() + ": it speaks HTTP");
            client.close();
        }
    }

    private void forgetOneCommandState(Client client, @Nullable Command command) {
        if (client.transaction().isOpen() || client.suspension() != null) {
            return;
        }
        if (client.has(ClientFlag.ASKING) && (command == null || !command.name().equals("asking"))) {
            client.set(ClientFlag.ASKING, false);
        }
        observer.get().requestEnded(client, command);
    }
}
