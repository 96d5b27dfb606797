package dev.redshank.feature.scripting;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.lua.LuaEngine;
import dev.redshank.lua.Script;
import dev.redshank.memory.Buffer;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs scripts and functions, one at a time. */
public final class ScriptRunner {
    private final ScriptRules.Factory newRules;
    private final ScriptRun.Factory newRun;
    private final Clients clients;
    private final Clock clock;
    private final KeyList keys = new KeyList();
    private @Nullable Client client;
    private @Nullable ScriptRun running;

    public ScriptRunner(ScriptRules.Factory newRules, ScriptRun.Factory newRun, Clients clients, Clock clock) {
        this.newRules = newRules;
        this.newRun = newRun;
        this.clients = clients;
        this.clock = clock;
    }

    /** Adds a command that runs a script, and its read-only form. */
    static List<Command> addPair(CommandGroup group, String name, Command.Handler handler) {
        Flag[] flags = {Flag.NOSCRIPT, Flag.STALE, Flag.SKIP_MONITOR, Flag.NO_MANDATORY_KEYS};
        return List.of(
                group.add(name, -3, handler)
                        .flags(flags)
                        .flags(Flag.MAY_REPLICATE)
                        .countedKeys(2, KeyUse.READ_AND_UPDATE),
                group.add(name + "_ro", -3, handler)
                        .flags(flags)
                        .flags(Flag.READONLY)
                        .countedKeys(2, KeyUse.READ));
    }

    static int checkKeyCount(Call call, long count) {
        if (count > call.count() - 3) {
            throw ErrorReply.err("Number of keys can't be greater than number of args");
        }
        if (count < 0) {
            throw ErrorReply.err("Number of keys can't be negative");
        }
        return (int) count;
    }

    @Nullable
    ScriptRun running() {
        return running;
    }

    void run(Call call, LuaEngine engine, Script script, boolean function, int keyCount) {
        ScriptRules rules = newRules.create(call, script, keyCount, keys);
        rules.checkStart();
        if (client == null) {
            client = clients.createInternal(Client.Role.SCRIPT);
        }
        // WAIT in a script counts the replicas that have the caller's writes.
        client.offsets().writtenOffset = call.client().offsets().writtenOffset;
        client.offsets().writtenPosition = call.client().offsets().writtenPosition;
        Buffer replies = client.reply().buffer();
        call.noEffect();
        running = newRun.create(call, script, function, rules, client);
        boolean wasFrozen = clock.freeze(true);
        try {
            engine.run(script, function, call.request(), keyCount, running, call.reply());
        } finally {
            clock.freeze(wasFrozen);
            running = null;
            replies.clear();
        }
    }

    void kill(Call call, boolean byFunctionKill) {
        if (running == null) {
            throw new ErrorReply("NOTBUSY No scripts in execution right now.");
        }
        running.kill(byFunctionKill);
        call.reply().ok();
    }

    void close() {
        if (client != null) {
            clients.release(client);
        }
    }
}
