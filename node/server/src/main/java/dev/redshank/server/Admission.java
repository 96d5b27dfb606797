package dev.redshank.server;

import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.Transactions;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.replication.Upstream;
import dev.redshank.feature.slotmigration.SlotHolds;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The checks that a request passes before it runs, in Redis's order, so that each gets the same error. */
public final class Admission {
    private final Node node;
    private final KeyList keys = new KeyList();

    public Admission(Node node) {
        this.node = node;
    }

    /** Throws if the request is refused, and returns false if it must wait. */
    public boolean admit(Client client, Command command, Request request) {
        if (!command.acceptsCount(request.count())) {
            throw ErrorReply.wrongArity(command.name());
        }
        if (client.mustBeObeyed()) {
            return admitFromStream(client, command);
        }
        int flags = flagsOf(client, command, request);
        checkAccess(client, command, request);
        if (node.settings().server.isCluster()) {
            collectKeys(client, command, request);
            if (node.migrations().slotHolds().isActive() && waitsForSlot(client, command, flags)) {
                return false;
            }
            route(client, command, flags);
        }
        if (node.commits().holdsBack(client, flags)) {
            return false;
        }
        checkResources(client, command, flags);
        checkState(client, command, flags);
        boolean waits = node.pauses().holdsBack(flags)
                || node.memoryLimit().holdsBack(flags)
                || node.migrations().holdsBack(command, request, flags)
                || (Flag.mayWrite(flags)
                        && node.persistence().aof().isBacklogged()
                        && !node.blockedOnKeys().isRetrying());
        return !waits || client.role() == Client.Role.REPLICA;
    }

    /** The command's flags, as changed by the script that it runs or the transaction that it ends. */
    public int flagsOf(Client client, Command command, Request request) {
        if (client.transaction().isOpen() && node.transactions().isExec(command)) {
            return client.transaction().flagsOfExec(command.flagBits());
        }
        return command.has(Flag.NO_MANDATORY_KEYS) ? node.scripting().flagsOf(command, request) : command.flagBits();
    }

    /** Throws unless this node takes writes from clients now. Memory is a separate matter. */
    public void checkWritable() {
        Optional<String> diskRefusal = node.persistence().writeRefusal();
        if (diskRefusal.isPresent()) {
            throw new ErrorReply(diskRefusal.get());
        }
        if (node.commits().refusesWrites() && !node.replication().isReplica()) {
            throw node.commits().refusal();
        }
        if (!node.replication().hasEnoughReplicas()) {
            throw new ErrorReply("NOREPLICAS Not enough good replicas to write.");
        }
        if (node.replication().isReplica()
                && node.settings().replication.readOnly.get()) {
            throw new ErrorReply("READONLY You can't write against a read only replica.");
        }
    }

    /** Whether this is a replica that is cut off and must not serve what it has. */
    public boolean isTooStale() {
        Upstream upstream = node.replication().upstream();
        return upstream != null
                && !upstream.isLinkUp()
                && !node.settings().replication.serveStaleData.get();
    }

    private boolean admitFromStream(Client client, Command command) {
        if (client.role() == Client.Role.LOADER) {
            return true;
        }
        if (node.scripting().isBusy() || node.pauses().holdsBack(command.flagBits())) {
            return false;
        }
        // Redis stops a replica whose disk fails. Falling behind until the disk is back loses less.
        boolean diskFails = node.persistence().writeRefusal().isPresent()
                && !node.settings().replication.ignoreDiskErrors.get();
        if (command.has(Flag.WRITE) && (diskFails || node.persistence().aof().isBacklogged())) {
            return false;
        }
        node.memoryLimit().enforce();
        return !node.memoryLimit().holdsBack(command.flagBits());
    }

    private void checkAccess(Client client, Command command, Request request) {
        if (command.has(Flag.PROTECTED)
                && !node.settings().server.debugCommand.get().allows(client)) {
            throw ErrorReply.err(
                    "DEBUG command not allowed. Set enable-debug-command to yes, or to local for connections"
                            + " from this host, in the configuration file and restart the server.");
        }
        if (!command.has(Flag.NO_AUTH) && !node.isAuthenticated(client)) {
            throw new ErrorReply("NOAUTH Authentication required.");
        }
        if (client.transaction().isOpen() && command.has(Flag.NO_MULTI)) {
            throw ErrorReply.err("Command not allowed inside a transaction");
        }
        if (client.transaction().isOpen() && !command.has(Flag.UNQUEUED)) {
            client.transaction().checkRoomFor(request);
        }
        node.access().authorize(client, command, request);
    }

    private void collectKeys(Client client, Command command, Request request) {
        keys.clear();
        if (client.transaction().isOpen() && node.transactions().isExec(command)) {
            client.transaction()
                    .forEach(
                            node.keyspace().storage().scratch(),
                            (queued, arguments) -> queued.collectKeys(arguments, keys));
        } else if (!command.collectKeys(request, keys)) {
            keys.clear();
        }
    }

    /** A blocked client's command was admitted when it arrived, and an export lets those run before it ends. */
    private boolean waitsForSlot(Client client, Command command, int flags) {
        SlotHolds holds = node.migrations().slotHolds();
        return client.role() == Client.Role.NORMAL
                && !node.blockedOnKeys().isRetrying()
                && ((keys.size() > 0 && holds.holdsBack(keys.key(0).slot(), flags))
                        || (holds.holdsBackUnbounded() && Flag.mayWrite(flags) && mayTouchAnySlot(client, command)));
    }

    private boolean mayTouchAnySlot(Client client, Command command) {
        if (!client.transaction().isOpen() || !node.transactions().isExec(command)) {
            return isUnbounded(command);
        }
        List<Command> queued = new ArrayList<>();
        client.transaction().forEach(node.keyspace().storage().scratch(), (each, _) -> queued.add(each));
        return queued.stream().anyMatch(Admission::isUnbounded);
    }

    /** A script, or a write that names no key. */
    private static boolean isUnbounded(Command command) {
        return command.has(Flag.NO_MANDATORY_KEYS)
                || (command.has(Flag.WRITE) && command.firstKeyIndex() <= 0 && !command.has(Flag.MOVABLEKEYS));
    }

    private void route(Client client, Command command, int flags) {
        if (keys.size() == 0) {
            return;
        }
        try {
            node.cluster().route(client, keys, flags);
        } catch (ErrorReply redirection) {
            if (!node.transactions().isExec(command)) {
                throw redirection;
            }
            throw new Transactions.Redirected(redirection);
        }
    }

    private void checkResources(Client client, Command command, int flags) {
        boolean outOfMemory = !node.scripting().isBusy() && !node.memoryLimit().enforce();
        // Queuing takes memory too.
        if (outOfMemory && (Flag.DENYOOM.in(flags) || (client.transaction().isOpen() && !command.has(Flag.UNQUEUED)))) {
            throw MemoryLimit.outOfMemory();
        }
        if (Flag.WRITE.in(flags)) {
            checkWritable();
        }
    }

    private void checkState(Client client, Command command, int flags) {
        if (client.subscriptions().isSubscribed() && !client.reply().isResp3() && !command.has(Flag.ALLOW_SUBSCRIBED)) {
            throw ErrorReply.err("Can't execute '" + command.name() + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING"
                    + " / QUIT / RESET are allowed in this context");
        }
        if (!Flag.STALE.in(flags) && isTooStale()) {
            throw new ErrorReply("MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.");
        }
        Loading.Mode loading = node.persistence().loading().mode();
        if ((loading == Loading.Mode.BLOCKING && !Flag.LOADING.in(flags))
                || (loading == Loading.Mode.BESIDE && Flag.NO_ASYNC_LOADING.in(flags))) {
            throw new ErrorReply("LOADING Redis is loading the dataset in memory");
        }
        if (node.scripting().isBusy() && !command.has(Flag.ALLOW_BUSY)) {
            throw node.scripting().busyError();
        }
        boolean stream = client.role() == Client.Role.REPLICA || client.has(ClientFlag.MONITOR);
        if (stream && (Flag.mayWrite(flags) || Flag.READONLY.in(flags))) {
            throw ErrorReply.err("Replica can't interact with the keyspace");
        }
    }
}
