package dev.redshank.feature.scripting;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.diagnostics.Monitors;
import dev.redshank.lua.Script;
import dev.redshank.lua.Sha1;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import java.util.List;

/** EVAL, EVALSHA and SCRIPT. */
final class EvalCommands {
    private final Monitors monitors;
    private final LazyLuaEngine engine;
    private final ScriptCache cache;
    private final ScriptRunner runner;

    EvalCommands(LazyLuaEngine engine, ScriptCache cache, ScriptRunner runner, Monitors monitors) {
        this.monitors = monitors;
        this.engine = engine;
        this.cache = cache;
        this.runner = runner;
    }

    void register(CommandGroup group) {
        String arguments = " numkeys:int [key ...] [arg ...]";
        List<Command> eval = ScriptRunner.addPair(group, "eval", call -> run(call, false));
        eval.getFirst().doc("2.6.0", "Runs a Lua script.", "script" + arguments);
        eval.getLast().doc("7.0.0", "Runs a Lua script that may not write.", "script" + arguments);
        List<Command> bySha = ScriptRunner.addPair(group, "evalsha", call -> run(call, true));
        bySha.getFirst().doc("2.6.0", "Runs a cached Lua script.", "sha1" + arguments);
        bySha.getLast().doc("7.0.0", "Runs a cached Lua script that may not write.", "sha1" + arguments);

        String[] everyNode = {"request_policy:all_nodes", "response_policy:all_succeeded"};
        group.container("script", "2.6.0", "Manages Lua scripts.");
        group.add(
                        "script|load",
                        3,
                        call -> call.reply().bulk(cache.load(call.arg(2)).name()))
                .flags(Flag.NOSCRIPT, Flag.STALE)
                .tips(everyNode)
                .doc("2.6.0", "Caches a script, and returns its SHA-1.", "script");
        group.add("script|exists", -3, this::exists)
                .flags(Flag.NOSCRIPT)
                .tips("request_policy:all_shards", "response_policy:agg_logical_and")
                .doc("2.6.0", "Tells which of these scripts are cached.", "sha1 ...");
        group.add("script|show", 3, this::show)
                .flags(Flag.NOSCRIPT, Flag.STALE)
                .doc("8.0.0", "Shows a cached script.", "sha1");
        group.add("script|flush", -2, this::flush)
                .flags(Flag.NOSCRIPT)
                .tips(everyNode)
                .doc("2.6.0", "Empties the script cache.", "[ASYNC|SYNC]");
        group.add("script|kill", 2, call -> runner.kill(call, false))
                .flags(Flag.NOSCRIPT, Flag.ALLOW_BUSY)
                .tips("request_policy:all_shards", "response_policy:one_succeeded")
                .doc("2.6.0", "Ends the running script, unless it has written.", "");
        group.add("script|debug", 3, EvalCommands::debug)
                .flags(Flag.NOSCRIPT)
                .doc("3.2.0", "Would start the Lua debugger, which is not implemented.", "(YES|SYNC|NO)");
    }

    private void run(Call call, boolean bySha) {
        monitors.show(call);
        if (bySha && call.arg(1).length() != Sha1.HEX_LENGTH) {
            throw noScript();
        }
        int keyCount = ScriptRunner.checkKeyCount(call, call.longArg(2));
        Script script = bySha ? cache.find(call.arg(1)) : cache.evaluate(call.arg(1));
        if (script == null) {
            throw noScript();
        }
        runner.run(call, engine.get(), script, false, keyCount);
    }

    private void show(Call call) {
        Slice source = cache.source(call.arg(2));
        if (source == null) {
            throw new ErrorReply("NOSCRIPT No matching script.");
        }
        call.reply().bulk(source);
    }

    private void exists(Call call) {
        call.reply().array(call.count() - 2);
        for (int i = 2; i < call.count(); i++) {
            call.reply().oneOrZero(cache.find(call.arg(i)) != null);
        }
    }

    private void flush(Call call) {
        if (call.count() > 3 || (call.count() == 3 && !call.is(2, "sync") && !call.is(2, "async"))) {
            throw ErrorReply.err("SCRIPT FLUSH only support SYNC|ASYNC option");
        }
        cache.clear();
        call.reply().ok();
    }

    private static void debug(Call call) {
        switch (call.keyword(2)) {
            case "no" -> call.reply().ok();
            case "yes", "sync" -> throw ErrorReply.err("the Lua debugger is not implemented");
            default -> throw ErrorReply.err("Use SCRIPT DEBUG YES/SYNC/NO");
        }
    }

    private static ErrorReply noScript() {
        return new ErrorReply("NOSCRIPT No matching script. Please use EVAL.");
    }
}
