package dev.redshank.feature.scripting;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Executor;
import dev.redshank.journal.WriteLog;
import dev.redshank.log.Log;
import dev.redshank.lua.Script;
import dev.redshank.lua.ScriptHost;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;

/** One run of a script or function: it runs the script's commands, and answers other clients once it is slow. */
public final class ScriptRun implements ScriptHost {
    /** Begins one run. */
    public interface Factory {
        ScriptRun create(Call call, Script script, boolean function, ScriptRules rules, Client client);
    }

    private static final long SERVING_INTERVAL_NANOS = 1_000_000;

    private final WriteLog writeLog;
    private final ScriptSettings settings;
    private final CommandTable commands;
    private final Executor executor;
    private final Log log;
    private final Clock clock;
    private final Loop loop;
    private final Call call;
    private final Script script;
    private final boolean function;
    private final ScriptRules rules;
    private final Client client;
    private final long startNanos;
    private boolean logsWrites = true;
    private long servedNanos;
    private boolean busy;
    private boolean killed;

    /** {@code client} is the internal client that runs the script's commands. */
    public ScriptRun(
            Call call,
            Script script,
            boolean function,
            ScriptRules rules,
            Client client,
            ScriptSettings settings,
            CommandTable commands,
            Executor executor,
            Log log,
            Clock clock,
            Loop loop,
            WriteLog writeLog) {
        this.writeLog = writeLog;
        this.settings = settings;
        this.commands = commands;
        this.executor = executor;
        this.log = log;
        this.clock = clock;
        this.loop = loop;

        this.call = call;
        this.script = script;
        this.function = function;
        this.rules = rules;
        this.client = client;
        this.startNanos = clock.advance();
        client.select(call.db());
        useResp3(false);
    }

    @Override
    public Slice call(Request request) {
        client.reply().buffer().clear();
        Command command = commands.find(request);
        if (command == null) {
            client.reply().error("ERR Unknown Redis command called from script");
        } else if (admits(command, request)) {
            writeLog.setMuted(!logsWrites);
            try {
                executor.execute(client, command, request);
            } finally {
                writeLog.setMuted(false);
            }
        }
        return client.reply().buffer().contents();
    }

    @Override
    public void setLogging(boolean on) {
        if (!on) {
            rules.checkMayWriteUnlogged();
        }
        logsWrites = on;
    }

    @Override
    public void useResp3(boolean enabled) {
        client.reply().useResp3(enabled);
    }

    @Override
    public boolean permits(Request request) {
        Command command = commands.find(request);
        if (command == null) {
            throw ErrorReply.err("Invalid command passed to redis.acl_check_cmd()");
        }
        if (!command.acceptsCount(request.count())) {
            throw ErrorReply.err("Wrong number of args for redis.acl_check_cmd()");
        }
        return rules.permits(command, request, client.database());
    }

    @Override
    public void relayError(String error) {
        call.client().relayError(error);
    }

    @Override
    public void poll() {
        call.keyspace().storage().progress().report();
        long nowNanos = clock.advance();
        long thresholdMs = settings.busyThresholdMs.get();
        if (!busy && thresholdMs > 0 && durationMs() >= thresholdMs) {
            busy = true;
            log.warning("Slow script detected: " + script.name() + " still runs after " + durationMs()
                    + " ms. Other clients get BUSY until it ends or " + killCommand() + " ends it.");
        }
        if (busy && nowNanos - servedNanos >= SERVING_INTERVAL_NANOS) {
            loop.serveClients(0);
            servedNanos = clock.advance();
        }
        if (killed) {
            log.warning("Script " + script.name() + " was killed with " + killCommand());
            throw ErrorReply.err("Script killed by user with SCRIPT KILL...");
        }
    }

    boolean isBusy() {
        return busy;
    }

    boolean isFunction() {
        return function;
    }

    ErrorReply busyError() {
        return new ErrorReply(
                "BUSY Redis is busy running a script. You can only call " + killCommand() + " or SHUTDOWN NOSAVE.");
    }

    void kill(boolean byFunctionKill) {
        if (call.client().mustBeObeyed()) {
            throw new ErrorReply("UNKILLABLE The busy script was sent by a master instance in the context of"
                    + " replication and cannot be killed.");
        }
        if (rules.hasWritten()) {
            throw new ErrorReply("UNKILLABLE Sorry the script already executed write commands against the dataset."
                    + " You can either wait the script termination or kill the server in a hard way using the"
                    + " SHUTDOWN NOSAVE command.");
        }
        if (byFunctionKill != function) {
            throw busyError();
        }
        killed = true;
    }

    /** Writes the running_script field of FUNCTION STATS. */
    void describe(ReplyWriter reply) {
        reply.map(3);
        reply.bulk("name");
        reply.bulk(script.name());
        reply.bulk("command");
        reply.bulks(call.texts(0));
        reply.bulk("duration_ms");
        reply.integer(durationMs());
    }

    private boolean admits(Command command, Request request) {
        try {
            rules.checkCall(command, request, client.database());
            return true;
        } catch (ErrorReply refusal) {
            command.statistics().rejectedCalls++;
            client.reply().error(refusal.text());
            return false;
        }
    }

    private long durationMs() {
        return (clock.nanos() - startNanos) / 1_000_000;
    }

    private String killCommand() {
        return function ? "FUNCTION KILL" : "SCRIPT KILL";
    }
}
