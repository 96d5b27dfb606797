package dev.redshank.feature.replication;

import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Request;
import java.util.Objects;

/**
 * Decides which commit each reply waits for in durable mode: that of the writes which it shows, and on a primary one that
 * shows that the node still leads. It refuses the commands whose replies would wait in vain.
 */
public final class ReplyHolds {
    private static final int SHOWS_DATA =
            Flag.READONLY.bit() | Flag.WRITE.bit() | Flag.NO_MANDATORY_KEYS.bit() | Flag.SHOWS_DATA.bit();

    /** The flags of scripts and of EXEC, which touch keys only through the commands that they run. */
    private static final int RUNS_COMMANDS = Flag.NO_MANDATORY_KEYS.bit() | Flag.UNQUEUED.bit();

    private final Commits commits;
    private final ReadLease lease;
    private final LateBound<ReplicationPolicy> policy;
    private final Replication replication;
    private final CallStack callStack;
    private final Pauses pauses;
    private final BlockedOnKeys blockedOnKeys;
    private final KeyList keys = new KeyList();

    public ReplyHolds(
            Commits commits,
            ReadLease lease,
            LateBound<ReplicationPolicy> policy,
            Replication replication,
            CallStack callStack,
            Pauses pauses,
            BlockedOnKeys blockedOnKeys) {
        this.commits = commits;
        this.lease = lease;
        this.policy = policy;
        this.replication = replication;
        this.callStack = callStack;
        this.pauses = pauses;
        this.blockedOnKeys = blockedOnKeys;
    }

    /** Throws if the command cannot be answered, and returns true if that is likely to change in a moment. */
    public boolean holdsBack(Client client, Command command, Request request, int flags) {
        if (!commits.isOn()) {
            return false;
        }
        boolean showsData = (flags & SHOWS_DATA) != 0;
        boolean mayWait = !blockedOnKeys.isRetrying();
        if (commits.refuses(flags) || (showsData && commits.refusesWrites() && waitsInVain(client, command, request))) {
            if (mayWait && commits.isObstacleBrief()) {
                return true;
            }
            throw commits.refusal();
        }
        if (!showsData || !mayWait) {
            return false;
        }
        // A replica hears of commits only from its primary. Without a link, a read that ran now could never be
        // answered.
        Upstream upstream = replication.upstream();
        if (upstream != null) {
            return !upstream.isLinkUp() && mayShowUncommitted(command, request);
        }
        // A confirmation would move the offset that a successor is trying to reach.
        return pauses.isPausedByNode() && needsConfirmation(client);
    }

    /** Marks the declared keys, because a change such as one to a stream's groups is not reported by key. */
    public void commandChangedData(Call call) {
        if (!commits.isOn() || (call.command().flagBits() & RUNS_COMMANDS) != 0) {
            return;
        }
        clientOf(call).set(ClientFlag.SAW_DATA, true);
        if (call.command().hasOneKey()) {
            keyChanged(call.arg(call.command().firstKeyIndex()));
        } else if (collectKeys(call.command(), call.request())) {
            for (int i = 0; i < keys.size(); i++) {
                keyChanged(keys.key(i));
            }
        } else {
            commits.uncommittedKeys().addAll();
        }
    }

    public void keyChanged(Slice key) {
        if (commits.isOn()) {
            commits.uncommittedKeys().add(key);
        }
    }

    public void commandRan(Call call) {
        Command command = call.command();
        if (!commits.isOn()
                || (command.flagBits() & SHOWS_DATA) == 0
                || call.client().mustBeObeyed()) {
            return;
        }
        Client client = clientOf(call);
        // A write may answer later, as MIGRATE does, so its reply waits for all that has been written by then.
        long offset = command.has(Flag.WRITE) ? UncommittedKeys.THIS_TURN : offsetShownBy(command, call.request());
        if (offset == UncommittedKeys.THIS_TURN) {
            client.set(ClientFlag.SAW_DATA, true);
        } else {
            awaitCommit(client, offset);
        }
        if (needsConfirmation(client)) {
            awaitCommit(client, lease.confirm());
        }
    }

    public void endTurn() {
        Leadership leadership = commits.isOn() ? policy.get().leadership() : null;
        lease.endTurn(leadership == null ? null : leadership.leaderState());
    }

    private boolean waitsInVain(Client client, Command command, Request request) {
        return mayShowUncommitted(command, request)
                || (needsConfirmation(client) && !lease.isHeld() && !commits.canCommit());
    }

    private boolean mayShowUncommitted(Command command, Request request) {
        boolean runsCommands = (command.flagBits() & RUNS_COMMANDS) != 0;
        long offset = runsCommands ? UncommittedKeys.THIS_TURN : offsetShownBy(command, request);
        return Math.min(offset, commits.neededOffset()) > commits.committedOffset();
    }

    /** The offset of the latest write that the command's own reply may show. */
    private long offsetShownBy(Command command, Request request) {
        UncommittedKeys uncommitted = commits.uncommittedKeys();
        if ((command.flagBits() & RUNS_COMMANDS) != 0) {
            return uncommitted.offsetOfAll();
        }
        if (command.hasOneKey()) {
            return uncommitted.offsetOf(request.get(command.firstKeyIndex()));
        }
        if (command.mayUseUndeclaredKeys() || !collectKeys(command, request)) {
            return UncommittedKeys.THIS_TURN;
        }
        long offset = LeaderState.NOTHING;
        for (int i = 0; i < keys.size(); i++) {
            offset = Math.max(offset, uncommitted.offsetOf(keys.key(i)));
        }
        return offset;
    }

    /** A client that has sent READONLY accepts stale reads, from a primary too. */
    private boolean needsConfirmation(Client client) {
        return !replication.isReplica()
                && !lease.isNeedless()
                && !client.has(ClientFlag.READONLY)
                && policy.get().confirmsReads();
    }

    private void awaitCommit(Client client, long offset) {
        if (offset > commits.committedOffset()) {
            client.offsets().awaitCommit(offset);
        }
    }

    /** Returns whether the command names any key. The cursor of CLUSTERSCAN is routed as one, but is none. */
    private boolean collectKeys(Command command, Request request) {
        return command.collectKeys(request, keys.clear())
                && keys.size() > 0
                && keys.use(0).isKey();
    }

    private Client clientOf(Call call) {
        return call.client().role() == Client.Role.SCRIPT
                ? Objects.requireNonNull(callStack.outermostClient())
                : call.client();
    }
}
