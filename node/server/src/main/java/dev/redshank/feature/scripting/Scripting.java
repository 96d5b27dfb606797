package dev.redshank.feature.scripting;

import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.Category;
import dev.redshank.feature.diagnostics.Monitors;
import dev.redshank.feature.persistence.PersistenceSettings;
import dev.redshank.lua.Script;
import dev.redshank.lua.ScriptFlag;
import dev.redshank.lua.Shebang;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Lua scripts and functions. Each of the two has a Lua state of its own. */
public final class Scripting implements Feature {
    private final Monitors monitors;
    private final PersistenceSettings persistenceSettings;
    private final LazyLuaEngine scriptEngine;
    private final LazyLuaEngine functionEngine;
    private final ScriptCache cache;
    private final Libraries libraries;
    private final ScriptRunner runner;

    public Scripting(
            LazyLuaEngine scriptEngine,
            LazyLuaEngine functionEngine,
            Libraries libraries,
            ScriptRunner runner,
            ScriptSettings settings,
            Monitors monitors,
            PersistenceSettings persistenceSettings) {
        this.monitors = monitors;
        this.persistenceSettings = persistenceSettings;
        this.scriptEngine = scriptEngine;
        this.functionEngine = functionEngine;
        this.cache = new ScriptCache(scriptEngine);
        this.libraries = libraries;
        this.runner = runner;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("scripting", Category.SCRIPTING);
        new EvalCommands(scriptEngine, cache, runner, monitors).register(group);
        new FunctionCommands(functionEngine, libraries, runner, persistenceSettings, monitors).register(group);
    }

    /** Whether a script has run for so long that other clients are being told BUSY. */
    public boolean isBusy() {
        ScriptRun running = runner.running();
        return running != null && running.isBusy();
    }

    public ErrorReply busyError() {
        return Objects.requireNonNull(runner.running()).busyError();
    }

    /**
     * Returns the flags that decide whether an EVAL or FCALL command may run, taking its script's own flags into
     * account.
     */
    public int flagsOf(Command command, Request request) {
        Optional<Set<ScriptFlag>> declared = switch (command.name()) {
            case "evalsha", "evalsha_ro" -> flagsOf(cache.find(request.get(1)));
            case "fcall", "fcall_ro" -> flagsOf(libraries.find(request.get(1)));
            case "eval", "eval_ro" -> flagsInShebang(request.get(1));
            default -> Optional.empty();
        };
        return declared.isEmpty() ? command.flagBits() : ScriptRules.commandFlags(command, declared.get());
    }

    @Override
    public void describe(Info info) {
        BiConsumer<String, Object> field = info.in(Info.Section.MEMORY);
        long totalBytes = scriptEngine.usedBytes() + functionEngine.usedBytes();
        field.accept("used_memory_lua", scriptEngine.usedBytes());
        field.accept("used_memory_vm_eval", scriptEngine.usedBytes());
        field.accept("used_memory_lua_human", Info.humanBytes(scriptEngine.usedBytes()));
        field.accept("used_memory_scripts_eval", cache.sourceBytes());
        field.accept("number_of_cached_scripts", cache.size());
        field.accept("number_of_functions", libraries.functionCount());
        field.accept("number_of_libraries", libraries.all().size());
        field.accept("used_memory_vm_functions", functionEngine.usedBytes());
        field.accept("used_memory_vm_total", totalBytes);
        field.accept("used_memory_vm_total_human", Info.humanBytes(totalBytes));
        field.accept("used_memory_functions", libraries.sourceBytes());
        field.accept("used_memory_scripts", libraries.sourceBytes());
        field.accept("used_memory_scripts_human", Info.humanBytes(libraries.sourceBytes()));
        info.add(Info.Section.STATS, "evicted_scripts", cache.evictions());
    }

    @Override
    public void resetStatistics() {
        cache.resetEvictions();
    }

    @Override
    public void close() {
        runner.close();
        cache.close();
        scriptEngine.close();
        functionEngine.close();
    }

    private static Optional<Set<ScriptFlag>> flagsOf(@Nullable Script script) {
        return script == null ? Optional.empty() : script.flags();
    }

    private static Optional<Set<ScriptFlag>> flagsInShebang(Slice source) {
        try {
            return Shebang.flags(source);
        } catch (ErrorReply _) {
            // EVAL reports a bad shebang when it runs.
            return Optional.empty();
        }
    }
}
