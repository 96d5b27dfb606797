package dev.redshank.feature.scripting;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Command;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.feature.acl.AccessControl;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.replication.WriteCheck;
import dev.redshank.lua.Script;
import dev.redshank.lua.ScriptFlag;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import dev.redshank.store.Database;
import java.util.Set;

/** What one run of a script may do, given its flags and the node's state. Its checks throw {@link ErrorReply}. */
public final class ScriptRules {
    /** Makes the rules for one run. {@code keys} is a reusable list in which they collect each command's keys. */
    public interface Factory {
        ScriptRules create(Call call, Script script, int keyCount, KeyList keys);
    }

    private static final int NO_SLOT = -1;
    private static final int DECLARED_BITS =
            Flag.STALE.bit() | Flag.DENYOOM.bit() | Flag.WRITE.bit() | Flag.MAY_REPLICATE.bit();

    private final WriteCheck writeCheck;
    private final AccessControl access;
    private final ClusterMode cluster;
    private final MemoryLimit memoryLimit;
    private final Client caller;
    private final KeyList keys;
    private final Set<ScriptFlag> flags;
    private final boolean isCluster;
    private final boolean declared;
    private final boolean readOnlyCommand;
    private int slot;
    private boolean wrote;

    public ScriptRules(
            Call call,
            Script script,
            int keyCount,
            KeyList keys,
            WriteCheck writeCheck,
            AccessControl access,
            ClusterMode cluster,
            MemoryLimit memoryLimit) {
        this.writeCheck = writeCheck;
        this.access = access;
        this.cluster = cluster;
        this.memoryLimit = memoryLimit;

        this.caller = call.client();
        this.keys = keys;
        this.isCluster = call.isCluster();
        this.flags = script.flags().orElse(Set.of());
        this.declared = script.flags().isPresent();
        this.readOnlyCommand = call.command().has(Flag.READONLY);
        this.slot = keyCount > 0 && isCluster ? call.arg(3).slot() : NO_SLOT;
    }

    /** Returns the command's flags as the script's own flags change them, for the checks before the command runs. */
    static int commandFlags(Command command, Set<ScriptFlag> flags) {
        boolean writes = !flags.contains(ScriptFlag.NO_WRITES);
        return (command.flagBits() & ~DECLARED_BITS)
                | (writes ? Flag.WRITE.bit() : 0)
                | (writes && !flags.contains(ScriptFlag.ALLOW_OOM) ? Flag.DENYOOM.bit() : 0)
                | (flags.contains(ScriptFlag.ALLOW_STALE) ? Flag.STALE.bit() : 0);
    }

    boolean hasWritten() {
        return wrote;
    }

    /**
     * Checks that the script may start. Most of these checks ran when the command arrived, but the node's state may
     * have changed while the script was queued in a transaction.
     */
    void checkStart() {
        if (caller.mustBeObeyed()) {
            return;
        }
        if (flags.contains(ScriptFlag.NO_CLUSTER) && isCluster) {
            throw ErrorReply.err("Can not run script on cluster, 'no-cluster' flag is set.");
        }
        if (!flags.contains(ScriptFlag.ALLOW_STALE) && writeCheck.isTooStale()) {
            throw new ErrorReply("MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.");
        }
        if (declared && !flags.contains(ScriptFlag.NO_WRITES)) {
            writeCheck.checkWritable();
            if (readOnlyCommand) {
                throw ErrorReply.err("Can not execute a script with write flag using *_ro command.");
            }
            if (!flags.contains(ScriptFlag.ALLOW_OOM) && memoryLimit.wasOutOfMemory()) {
                throw new ErrorReply(
                        "OOM allow-oom flag is not set on the script, can not run it when used memory > 'maxmemory'");
            }
        }
    }

    /** Answers redis.acl_check_cmd. */
    boolean permits(Command command, Request request, Database database) {
        return caller.mustBeObeyed() || access.permits(caller, command, request, database);
    }

    void checkCall(Command command, Request request, Database database) {
        if (!command.acceptsCount(request.count())) {
            throw ErrorReply.err("Wrong number of args calling Redis command from script");
        }
        if (command.has(Flag.NOSCRIPT)) {
            throw ErrorReply.err("This Redis command is not allowed from script");
        }
        if (!caller.mustBeObeyed()) {
            if (!command.has(Flag.STALE) && writeCheck.isTooStale()) {
                throw ErrorReply.err("Can not execute the command on a stale replica");
            }
            checkAccess(command, request, database);
            checkWrite(command);
            if (isCluster && command.collectKeys(request, keys.clear()) && keys.size() > 0) {
                checkKeys(command);
            }
        }
        wrote |= command.has(Flag.WRITE);
    }

    void checkMayWriteUnlogged() {
        if (writeCheck.isDurable()) {
            throw ErrorReply.err("in durable mode every write is replicated");
        }
    }

    private void checkAccess(Command command, Request request, Database database) {
        try {
            access.authorizeInScript(caller, command, request, database);
        } catch (ErrorReply refusal) {
            throw ErrorReply.err("ACL failure in script: " + refusal.text().replaceFirst("^NOPERM ", ""));
        }
    }

    /** A script that has written may go on writing whatever the node's state, because its writes cannot be undone. */
    private void checkWrite(Command command) {
        if (Flag.mayWrite(command.flagBits()) && (readOnlyCommand || flags.contains(ScriptFlag.NO_WRITES))) {
            throw ErrorReply.err("Write commands are not allowed from read-only scripts.");
        }
        if (wrote) {
            return;
        }
        if (command.has(Flag.WRITE)) {
            writeCheck.checkWritable();
        }
        if (!declared && command.has(Flag.DENYOOM) && memoryLimit.wasOutOfMemory()) {
            throw MemoryLimit.outOfMemory();
        }
    }

    private void checkKeys(Command command) {
        try {
            cluster.route(caller, keys, command.flagBits());
        } catch (ErrorReply redirection) {
            throw ErrorReply.err(explain(redirection.text(), command));
        }
        int keySlot = keys.key(0).slot();
        if (declared
                && !flags.contains(ScriptFlag.ALLOW_CROSS_SLOT_KEYS)
                && slot != NO_SLOT
                && slot != keySlot
                && !cluster.allowsCrossSlot()) {
            throw ErrorReply.err("Script attempted to access keys that do not hash to the same slot");
        }
        slot = keySlot;
    }

    /** Turns a redirection into a plain error, because a client cannot follow one from the middle of a script. */
    private static String explain(String redirection, Command command) {
        return switch (redirection.substring(0, redirection.indexOf(' '))) {
            case "CLUSTERDOWN" ->
                redirection.endsWith("read commands")
                        ? "Script attempted to execute a write command while the cluster is down and readonly"
                        : "Script attempted to access a key while the cluster is down";
            case "CROSSSLOT" ->
                "Command '" + command.name() + "' in script attempted to access keys that don't hash to the same slot";
            case "TRYAGAIN" ->
                "Unable to execute multiple keys command '" + command.name()
                        + "' in script because some of the keys are being moved";
            default -> "Script attempted to access a non local key in a cluster node";
        };
    }
}
