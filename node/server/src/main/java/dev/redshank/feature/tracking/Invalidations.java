package dev.redshank.feature.tracking;

import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Command;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ReplyWriter;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Sends invalidation messages to a tracking client, or to its REDIRECT target. */
final class Invalidations {

    private final CallStack callStack;
    private final Clients clients;

    Invalidations(CallStack callStack, Clients clients) {
        this.callStack = callStack;
        this.clients = clients;
    }

    /** Null keys mean that every key is invalid, as after a flush. */
    void send(Client client, @Nullable Collection<String> keys) {
        Client target = targetOf(client);
        if (target == null) {
            return;
        }
        ReplyWriter out = isBeingAdmitted(target) ? target.reply() : target.pushes();
        if (out.isResp3()) {
            out.push(2);
            out.bulk("invalidate");
        } else if (TrackingState.of(client).redirection != 0 && target.isSubscribed()) {
            out.push(3);
            out.bulk("message");
            out.bulk("__redis__:invalidate");
        } else {
            return;
        }
        if (keys == null) {
            out.nil();
        } else {
            out.bulks(keys);
        }
    }

    /**
     * Whether the client's data command is about to run. Keys that are evicted to make room for it are reported before
     * its reply.
     */
    private boolean isBeingAdmitted(Client client) {
        Command command = client.lastCommand();
        return client.isExecuting()
                && !callStack.isRunning()
                && command != null
                && (command.has(Flag.READONLY) || command.has(Flag.WRITE))
                && !client.has(ClientFlag.REPLY_OFF)
                && !client.has(ClientFlag.REPLY_SKIP);
    }

    private @Nullable Client targetOf(Client client) {
        long redirection = TrackingState.of(client).redirection;
        Client target = clients.find(redirection == 0 ? client.id() : redirection);
        if (target == null && redirection != 0) {
            TrackingState.of(client).redirectionIsBroken = true;
            if (client.reply().isResp3()) {
                ReplyWriter out = client.pushes();
                out.push(2);
                out.bulk("tracking-redir-broken");
                out.integer(redirection);
            }
        }
        // Anything written to a replica or the primary would land in the replication stream.
        return target != null && target.role() == Client.Role.NORMAL ? target : null;
    }
}
