package dev.redshank.server;

import dev.redshank.commands.key.RestorePayloads;
import dev.redshank.engine.AdmissionCheck;
import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.Transactions;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.feature.acl.AccessControl;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.migration.KeyMigrations;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.replication.ReplyHolds;
import dev.redshank.feature.replication.WriteCheck;
import dev.redshank.feature.scripting.Scripting;
import dev.redshank.feature.slotmigration.SlotHolds;
import dev.redshank.platform.Endpoint;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.util.ArrayList;
import java.util.List;

/**
 * The checks that a request passes before it runs. They are in Redis's order, so that a request with several faults
 * gets the same error.
 */
final class Admission implements AdmissionCheck {
    private final WriteCheck writeCheck;
    private final ServerSettings serverSettings;
    private final AppendOnlyFile aof;
    private final Loading loading;
    private final SlotHolds slotHolds;
    private final KeyMigrations keyMigrations;
    private final RestorePayloads restorePayloads;
    private final AccessControl access;
    private final ClusterMode cluster;
    private final Pauses pauses;
    private final BlockedOnKeys blockedOnKeys;
    private final MemoryLimit memoryLimit;
    private final Transactions transactions;
    private final Scripting scripting;
    private final ReplyHolds replyHolds;
    private final KeyList keys = new KeyList();

    public Admission(
            WriteCheck writeCheck,
            ServerSettings serverSettings,
            AppendOnlyFile aof,
            Loading loading,
            SlotHolds slotHolds,
            KeyMigrations keyMigrations,
            RestorePayloads restorePayloads,
            AccessControl access,
            ClusterMode cluster,
            Pauses pauses,
            BlockedOnKeys blockedOnKeys,
            MemoryLimit memoryLimit,
            Transactions transactions,
            Scripting scripting,
            ReplyHolds replyHolds) {
        this.writeCheck = writeCheck;
        this.serverSettings = serverSettings;
        this.aof = aof;
        this.loading = loading;
        this.slotHolds = slotHolds;
        this.keyMigrations = keyMigrations;
        this.restorePayloads = restorePayloads;
        this.access = access;
        this.cluster = cluster;
        this.pauses = pauses;
        this.blockedOnKeys = blockedOnKeys;
        this.memoryLimit = memoryLimit;
        this.transactions = transactions;
        this.scripting = scripting;
        this.replyHolds = replyHolds;
    }

    @Override
    public boolean admit(Client client, Command command, Request request) {
        if (!command.acceptsCount(request.count())) {
            throw ErrorReply.wrongArity(command.name());
        }
        if (client.mustBeObeyed()) {
            return admitFromStream(client, command, request);
        }
        int flags = flagsOf(client, command, request);
        checkAccess(client, command, request);
        if (serverSettings.isCluster()) {
            collectKeys(client, command, request);
            if (slotHolds.isActive() && waitsForSlot(client, command, flags)) {
                return false;
            }
            route(client, command, flags);
        } else if (client.has(ClientFlag.FOLLOWS_REDIRECTS) && !pauses.holdsBack(flags)) {
            redirectToPrimary(client, command, flags);
        }
        if (replyHolds.holdsBack(client, command, request, flags)) {
            return false;
        }
        checkResources(client, command, flags);
        checkState(client, command, flags);
        boolean waits = pauses.holdsBack(flags)
                || memoryLimit.holdsBack(flags)
                || keyMigrations.holdsBack(command, request, flags)
                || (Flag.mayWrite(flags) && aof.isBacklogged() && !blockedOnKeys.isRetrying())
                || restorePayloads.holdsBack(client, command, request);
        return !waits || client.role() == Client.Role.REPLICA;
    }

    @Override
    public int flagsOf(Client client, Command command, Request request) {
        if (client.transaction().isOpen() && transactions.isExec(command)) {
            return client.transaction().flagsOfExec(command.flagBits());
        }
        return command.has(Flag.NO_MANDATORY_KEYS) ? scripting.flagsOf(command, request) : command.flagBits();
    }

    private boolean admitFromStream(Client client, Command command, Request request) {
        if (client.role() == Client.Role.LOADER) {
            return true;
        }
        if (scripting.isBusy() || pauses.holdsBack(command.flagBits())) {
            return false;
        }

        if (command.has(Flag.WRITE) && (writeCheck.holdsBackStream() || aof.isBacklogged())) {
            return false;
        }
        memoryLimit.enforce();
        return !memoryLimit.holdsBack(command.flagBits()) && !restorePayloads.holdsBack(client, command, request);
    }

    private void checkAccess(Client client, Command command, Request request) {
        if (command.has(Flag.PROTECTED) && !serverSettings.debugCommand.get().allows(client)) {
            throw ErrorReply.err(
                    "DEBUG command not allowed. Set enable-debug-command to yes, or to local for connections"
                            + " from this host, in the configuration file and restart the server.");
        }
        if (!command.has(Flag.NO_AUTH) && !access.isAuthenticated(client)) {
            throw new ErrorReply("NOAUTH Authentication required.");
        }
        if (client.transaction().isOpen() && command.has(Flag.NO_MULTI)) {
            throw ErrorReply.err("Command not allowed inside a transaction");
        }
        if (client.transaction().isOpen() && !command.has(Flag.UNQUEUED) && !client.mustBeObeyed()) {
            client.transaction().checkRoomFor(request);
        }
        access.authorize(client, command, request);
    }

    private void collectKeys(Client client, Command command, Request request) {
        keys.clear();
        if (client.transaction().isOpen() && transactions.isExec(command)) {
            client.transaction()
                    .forEach(
                            client.database().keyspace().storage().scratch(),
                            (queued, arguments) -> queued.collectKeys(arguments, keys));
        } else if (!command.collectKeys(request, keys)) {
            keys.clear();
        }
    }

    /** A blocked client's command was admitted when it arrived, and an export lets those run before it ends. */
    private boolean waitsForSlot(Client client, Command command, int flags) {
        SlotHolds holds = slotHolds;
        return client.role() == Client.Role.NORMAL
                && !blockedOnKeys.isRetrying()
                && ((keys.size() > 0 && holds.holdsBack(keys.key(0).slot(), flags))
                        || (holds.holdsBackUnbounded() && Flag.mayWrite(flags) && mayTouchAnySlot(client, command)));
    }

    private boolean mayTouchAnySlot(Client client, Command command) {
        if (!client.transaction().isOpen() || !transactions.isExec(command)) {
            return isUnbounded(command);
        }
        List<Command> queued = new ArrayList<>();
        client.transaction().forEach(client.database().keyspace().storage().scratch(), (each, _) -> queued.add(each));
        return queued.stream().anyMatch(Admission::isUnbounded);
    }

    /** Whether the command is a script or a write that names no key, and so may touch any slot. */
    private static boolean isUnbounded(Command command) {
        return command.has(Flag.NO_MANDATORY_KEYS)
                || (command.has(Flag.WRITE) && command.firstKeyIndex() <= 0 && !command.has(Flag.MOVABLEKEYS));
    }

    private void route(Client client, Command command, int flags) {
        if (keys.size() == 0) {
            return;
        }
        try {
            cluster.route(client, keys, flags);
        } catch (ErrorReply redirection) {
            if (!transactions.isExec(command)) {
                throw redirection;
            }
            throw new Transactions.Redirected(redirection);
        }
    }

    private void redirectToPrimary(Client client, Command command, int flags) {
        Endpoint primary = writeCheck.primary();
        boolean needsPrimary = Flag.WRITE.in(flags) || (Flag.READONLY.in(flags) && !client.has(ClientFlag.READONLY));
        if (primary != null && needsPrimary) {
            ErrorReply redirection = new ErrorReply("REDIRECT " + primary.host() + ":" + primary.port());
            throw transactions.isExec(command) ? new Transactions.Redirected(redirection) : redirection;
        }
    }

    private void checkResources(Client client, Command command, int flags) {
        // A RESTORE that had room when it arrived is not refused for the room that its own value has taken since.
        boolean outOfMemory = !scripting.isBusy() && !restorePayloads.isUnderWay(client) && !memoryLimit.enforce();
        // Queuing a command in a transaction takes memory too, so it is refused as well.
        if (outOfMemory && (Flag.DENYOOM.in(flags) || (client.transaction().isOpen() && !command.has(Flag.UNQUEUED)))) {
            throw MemoryLimit.outOfMemory();
        }
        if (Flag.WRITE.in(flags)) {
            writeCheck.checkWritable();
        }
    }

    private void checkState(Client client, Command command, int flags) {
        if (client.isSubscribed() && !client.reply().isResp3() && !command.has(Flag.ALLOW_SUBSCRIBED)) {
            throw ErrorReply.err("Can't execute '" + command.name() + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING"
                    + " / QUIT / RESET are allowed in this context");
        }
        if (!Flag.STALE.in(flags) && writeCheck.isTooStale()) {
            throw new ErrorReply("MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.");
        }
        Loading.Mode loadMode = loading.mode();
        if ((loadMode == Loading.Mode.BLOCKING && !Flag.LOADING.in(flags))
                || (loadMode == Loading.Mode.BESIDE && Flag.NO_ASYNC_LOADING.in(flags))) {
            throw new ErrorReply("LOADING Redis is loading the dataset in memory");
        }
        if (scripting.isBusy() && !command.has(Flag.ALLOW_BUSY)) {
            throw scripting.busyError();
        }
        boolean stream = client.role() == Client.Role.REPLICA || client.has(ClientFlag.MONITOR);
        if (stream && (Flag.mayWrite(flags) || Flag.READONLY.in(flags))) {
            throw ErrorReply.err("Replica can't interact with the keyspace");
        }
    }
}
