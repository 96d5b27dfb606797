package dev.redshank.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Progress;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;

/** Compiles and runs scripts and function libraries in one sandboxed Lua state. Its methods throw {@link ErrorReply}. */
public final class LuaEngine implements AutoCloseable {
    // These are the indexes of three values that stay at the bottom of the main thread's stack.
    private static final int GLOBALS = 1;
    private static final int LOADING_GLOBALS = 2;
    private static final int GLOBALS_CHOOSER = 3;

    private final Interpreter interpreter = new Interpreter();
    private final Lua lua = interpreter.lua();
    private final LongSupplier limitBytes;
    private final ResultBuffer output;
    private final RedisApi api;
    private final Registrations registrations = new Registrations(lua);
    private final ResultWriter results;

    private LuaEngine(Allocator allocator, Progress progress, Log log, LongSupplier limitBytes) throws IOException {
        this.limitBytes = limitBytes;
        this.results = new ResultWriter(lua, progress);
        this.output = new ResultBuffer(allocator, interpreter);
        this.api = new RedisApi(interpreter, output, log);
        BaseLibrary base = new BaseLibrary(interpreter);
        base.open();
        api.open(registrations);
        new RandomLibrary(lua).open(interpreter);
        openClock();
        new BitLibrary(lua).open(interpreter);
        new StructLibrary(lua, output).open(interpreter);
        new JsonLibrary(interpreter, output).open();
        new MessagePackLibrary(lua, output).open(interpreter);
        base.seal();
    }

    public static LuaEngine start(Allocator allocator, Progress progress, Log log, LongSupplier limitBytes) {
        try {
            NativeCalls.load();
            return new LuaEngine(allocator, progress, log, limitBytes);
        } catch (IOException e) {
            throw ErrorReply.err("Lua could not be loaded: " + e);
        }
    }

    public long usedBytes() {
        return interpreter.heap().usedBytes();
    }

    /** How many bytes Lua has ever allocated. */
    public long allocatedBytes() {
        return interpreter.heap().allocatedBytes();
    }

    public Script compileScript(String sha, Slice body, Optional<Set<ScriptFlag>> flags) {
        interpreter.begin(() -> {}, limitBytes.getAsLong());
        compile(body.asSegment(), "@user_script", "Error compiling script (new function): ");
        return new Script(sha, lua.keep(), flags, Optional.empty());
    }

    /** Runs a library's code, and returns the functions that it registered. The watchdog may end it by throwing. */
    public List<Script> loadLibrary(String body, Runnable watchdog) {
        interpreter.begin(watchdog, limitBytes.getAsLong());
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment source = arena.allocateFrom(body, ISO_8859_1).asSlice(0, body.length());
            compile(source, "@user_function", "Error compiling function: ");
        }
        chooseGlobals(LOADING_GLOBALS);
        registrations.begin();
        boolean succeeded = interpreter.protectedCall(0, 1);
        List<Script> functions = registrations.end();
        chooseGlobals(GLOBALS);
        try {
            checkOutcome(succeeded);
            return functions;
        } catch (ErrorReply failure) {
            functions.forEach(this::release);
            throw ErrorReply.err("Error registering functions: " + failure.text());
        } finally {
            lua.setTop(GLOBALS_CHOOSER);
        }
    }

    /**
     * Runs a script and writes its result. The request's keys start at index 3, and its arguments follow them.
     *
     * @param asFunction whether it takes those as parameters, and not as KEYS and ARGV
     */
    public void run(Script script, boolean asFunction, Request request, int keys, ScriptHost host, ReplyWriter reply) {
        interpreter.begin(host::poll, limitBytes.getAsLong());
        api.begin(host);
        try {
            lua.pushKept(script.reference());
            pushStrings(request, 3, 3 + keys);
            pushStrings(request, 3 + keys, request.count());
            if (!asFunction) {
                lua.set(GLOBALS, TableKey.ARGV);
                lua.set(GLOBALS, TableKey.KEYS);
            }
            call(script, asFunction ? 2 : 0);
            results.write(reply, host, api.isResp3(), limitBytes.getAsLong());
        } catch (LuaError _) {
            throw ErrorReply.err("not enough memory: a script's arguments and its reply must fit in lua-memory-limit");
        } catch (ScriptError error) {
            if (!error.isCounted()) {
                throw error;
            }
            host.relayError(error.text());
        } finally {
            api.end();
            output.trim();
            lua.setTop(GLOBALS_CHOOSER);
            if (!asFunction) {
                forgetArguments();
            }
            interpreter.collectBetweenScripts();
        }
    }

    public void release(Script script) {
        lua.release(script.reference());
    }

    public void collectGarbage() {
        lua.collectGarbage();
    }

    @Override
    public void close() {
        output.close();
        interpreter.close();
    }

    private void compile(MemorySegment source, String chunkName, String errorPrefix) {
        if (!interpreter.compile(source, chunkName)) {
            String problem = lua.text(-1);
            lua.pop(1);
            throw ErrorReply.err(errorPrefix + problem);
        }
    }

    private void chooseGlobals(int index) {
        lua.pushCopy(index);
        lua.set(GLOBALS_CHOOSER, TableKey.INDEX);
    }

    private void pushStrings(Request request, int from, int to) {
        lua.pushTable(to - from, 0);
        for (int i = from; i < to; i++) {
            lua.push(request.get(i).asSegment());
            lua.set(-2, i - from + 1);
        }
    }

    /** Drops KEYS and ARGV, which would otherwise count against the memory limit of the next script. */
    private void forgetArguments() {
        lua.push(false);
        lua.set(GLOBALS, TableKey.KEYS);
        lua.push(false);
        lua.set(GLOBALS, TableKey.ARGV);
    }

    private void call(Script script, int arguments) {
        boolean succeeded = interpreter.protectedCall(arguments, 1);
        try {
            checkOutcome(succeeded);
        } catch (ErrorReply failure) {
            String place = interpreter
                    .errorLine()
                    .filter(_ -> !succeeded)
                    .map(line -> ", on @" + line + ".")
                    .orElse("");
            boolean counted = failure instanceof ScriptError error && error.isCounted();
            throw new ScriptError(failure.text() + " script: " + script.name() + place, counted);
        }
    }

    private void checkOutcome(boolean succeeded) {
        switch (interpreter.end()) {
            case null -> {
                if (!succeeded) {
                    throw errorOnTop();
                }
            }
            case Error stop -> throw stop;
            case RuntimeException failure -> throw failure;
            case Throwable other -> throw new IllegalStateException(other);
        }
    }

    private ScriptError errorOnTop() {
        LuaType type = lua.type(-1);
        if (type == LuaType.TABLE) {
            boolean counted = lua.get(-1, TableKey.COUNTED) == LuaType.BOOLEAN && lua.bool(-1);
            return new ScriptError(lua.get(-2, TableKey.ERR).isText() ? lua.text(-1) : "ERR unknown error", counted);
        }
        String text = type.isText() ? lua.text(-1) : type == LuaType.BOOLEAN ? "" + lua.bool(-1) : type.luaName();
        String hint = text.endsWith("not enough memory") ? " (see lua-memory-limit)" : "";
        return new ScriptError("ERR " + text + hint, false);
    }

    private void openClock() {
        lua.pushTable(0, 1);
        interpreter.add("clock", () -> {
            lua.push(ProcessHandle.current()
                            .info()
                            .totalCpuDuration()
                            .orElse(Duration.ZERO)
                            .toNanos()
                    / 1e9);
            return 1;
        });
        lua.set(Lua.GLOBALS, "os");
    }
}
