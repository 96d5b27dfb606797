package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.redshank.resp.ErrorReply;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One Lua state, and the crossings between it and Java.
 *
 * <p>Lua raises errors with longjmp, which must never cross a Java frame. So Java never calls {@code lua_error}: it
 * installs that C function as the thread's hook and returns, and Lua calls it with the error on top of the stack. Every
 * protected call goes through {@link #protectedCall}, which puts the usual hook back. A wrapper written in Lua could
 * raise the error too, but a tail call such as {@code return redis.call(...)} would then lose the script's line.
 */
final class Interpreter implements AutoCloseable {
    static final int ALL_RESULTS = -1;

    private static final int INSTRUCTIONS_PER_CHECK = 10_000;
    private static final int ON_CALL = 1;
    private static final int ON_RETURN = 2;
    private static final int ON_COUNT = 8;
    private static final int OUT_OF_MEMORY = 4;
    private static final int BYTECODE_MARK = 27;
    private static final MemorySegment NEW_STATE = NativeCalls.function("lua_newstate");
    private static final MemorySegment CLOSE = NativeCalls.function("lua_close");
    private static final MemorySegment LOAD = NativeCalls.function("luaL_loadbuffer");
    private static final MemorySegment PCALL = NativeCalls.function("lua_pcall");
    private static final MemorySegment SET_HOOK = NativeCalls.function("lua_sethook");
    private static final MemorySegment RAISE = NativeCalls.function("lua_error");

    /** A function that scripts call. It returns how many results it pushed, or throws {@link LuaError}. */
    @FunctionalInterface
    interface JavaFunction {
        int call();
    }

    private final Arena arena = Arena.ofConfined();
    private final LuaHeap heap = new LuaHeap();
    private final List<JavaFunction> functions = new ArrayList<>();
    private final long dispatcher;
    private final long countHook;
    private final Lua lua;
    private final LuaStackTrace callStack;
    private final int errorHandler;
    private Runnable watchdog = () -> {};
    private Optional<String> errorLine = Optional.empty();
    private @Nullable Throwable abortCause;

    Interpreter() {
        long allocator = NativeCalls.pointerTo(
                (_, block, oldBytes, newBytes) -> heap.reallocate(block, oldBytes, newBytes), arena);
        dispatcher = NativeCalls.pointerTo((thread, _, _, _) -> dispatch(thread), arena);
        countHook = NativeCalls.pointerTo((thread, _, _, _) -> onInstructionCount(thread), arena);
        lua = new Lua(NativeCalls.call(NEW_STATE, allocator, 0, 0, 0), heap, arena);
        callStack = new LuaStackTrace(lua, arena);
        push(define(this::noteError), 0);
        errorHandler = lua.keep();
        restoreHook();
    }

    Lua lua() {
        return lua;
    }

    LuaHeap heap() {
        return heap;
    }

    /** Where the latest error was raised. */
    Optional<String> errorLine() {
        return errorLine;
    }

    /** Registers a function, and returns the number by which {@link #push} finds it. */
    int define(JavaFunction function) {
        functions.add(function);
        return functions.size() - 1;
    }

    /**
     * Pushes a registered function as a closure. Its first upvalue is its number, and the others are taken from the
     * stack.
     */
    void push(int function, int upvalues) {
        lua.push(function);
        lua.insert(-upvalues - 1);
        lua.pushClosure(dispatcher, upvalues + 1);
    }

    /** Adds a function to the table on top of the stack. */
    void add(String name, JavaFunction function) {
        push(define(function), 0);
        lua.set(-2, name);
    }

    /** Pushes the compiled text, or an error message and returns false. Bytecode is refused: nothing verifies it. */
    boolean compile(MemorySegment source, String chunkName) {
        if (source.byteSize() > 0 && source.get(JAVA_BYTE, 0) == BYTECODE_MARK) {
            lua.push("attempt to load a binary chunk");
            return false;
        }
        // The name stays on the stack because the parser does not keep it from being collected.
        lua.push(chunkName);
        long name = lua.bytes(-1).address();
        heap.mayRefuse(true);
        int status = (int) NativeCalls.call(LOAD, lua.thread(), source.address(), source.byteSize(), name);
        heap.mayRefuse(false);
        lua.remove(-2);
        return status == 0;
    }

    /** Calls the function below the arguments. Leaves its results, or the error and returns false. */
    boolean protectedCall(int arguments, int results) {
        int handler = lua.top() - arguments;
        lua.pushKept(errorHandler);
        lua.insert(handler);
        heap.mayRefuse(true);
        int status = (int) NativeCalls.call(PCALL, lua.thread(), arguments, results, handler);
        heap.mayRefuse(false);
        lua.remove(handler);
        if (status == OUT_OF_MEMORY) {
            errorLine = Optional.empty();
            lua.collectGarbage();
        }
        if (status != 0) {
            restoreHook();
        }
        return status == 0;
    }

    /** The watchdog runs every so often from now on. What it throws aborts the script. */
    void begin(Runnable newWatchdog, long limitBytes) {
        watchdog = newWatchdog;
        heap.limit(limitBytes);
        collectBetweenScripts();
    }

    /** Collects garbage if the heap has grown much. It may be called only between scripts. */
    void collectBetweenScripts() {
        heap.collectBetweenScripts(lua::collectGarbage);
    }

    /** Returns why the script was aborted, if it was, and gets ready for the next. */
    @Nullable
    Throwable end() {
        Throwable cause = abortCause;
        if (cause != null) {
            abortCause = null;
            restoreHook();
        }
        return cause;
    }

    /** Ends the script with an error that it cannot catch. The caller throws what this returns. */
    LuaError abort(Throwable cause) {
        if (abortCause == null) {
            abortCause = cause;
        }
        return LuaError.message("aborted");
    }

    /** Runs the watchdog now. Java functions call this because their work does not add to the instruction count. */
    void runWatchdog() {
        if (abortCause != null) {
            throw abort(abortCause);
        }
        try {
            watchdog.run();
        } catch (RuntimeException | Error e) {
            throw abort(e);
        }
    }

    @Override
    public void close() {
        NativeCalls.call(CLOSE, lua.thread(), 0, 0, 0);
        arena.close();
    }

    private long dispatch(long thread) {
        long caller = lua.enter(thread);
        boolean mayRefuse = heap.mayRefuse(false);
        int results = 1;
        try {
            results = functions.get((int) lua.number(Lua.upvalue(1))).call();
        } catch (LuaError error) {
            raiseOnReturn(error);
        } catch (RuntimeException bug) {
            raiseOnReturn(abort(ErrorReply.err("internal error in a Lua library: " + bug)));
        } catch (Error failure) {
            raiseOnReturn(abort(failure));
        }
        if (abortCause != null) {
            raiseAtEveryStep();
        }
        heap.mayRefuse(mayRefuse);
        lua.enter(caller);
        return results;
    }

    private long onInstructionCount(long thread) {
        long caller = lua.enter(thread);
        boolean mayRefuse = heap.mayRefuse(false);
        try {
            runWatchdog();
        } catch (LuaError _) {
            // The error is in abortCause, which is handled below.
        }
        if (abortCause != null) {
            raiseAtEveryStep();
        } else if (heap.wantsCollection()) {
            lua.collectGarbage();
        }
        heap.mayRefuse(mayRefuse);
        lua.enter(caller);
        return 0;
    }

    private void raiseOnReturn(LuaError error) {
        if (error.kind() != LuaError.Kind.VALUE) {
            lua.setTop(0);
            lua.push(
                    switch (error.kind()) {
                        case ARGUMENT ->
                            withLine("bad argument #" + error.argument() + " to '" + callStack.functionName() + "' ("
                                    + error.text() + ")");
                        case MESSAGE -> withLine(error.text());
                        case BARE, REPLY, VALUE -> error.text();
                    });
        }
        if (error.kind() == LuaError.Kind.REPLY) {
            lua.wrapIn(TableKey.ERR);
        }
        NativeCalls.leaf(SET_HOOK, lua.thread(), RAISE.address(), ON_RETURN, 0);
    }

    private void raiseAtEveryStep() {
        NativeCalls.leaf(SET_HOOK, lua.thread(), RAISE.address(), ON_CALL | ON_RETURN | ON_COUNT, 1);
    }

    private void restoreHook() {
        NativeCalls.leaf(SET_HOOK, lua.thread(), countHook, ON_COUNT, INSTRUCTIONS_PER_CHECK);
    }

    /** Lua's error handler. It records the line of the error before the stack unwinds. */
    private int noteError() {
        errorLine = callStack.line();
        if (lua.type(1) == LuaType.STRING && lua.text(1).startsWith(LuaStackTrace.SANDBOX + ":")) {
            lua.push(withLine(lua.text(1).replaceFirst("^\\w+:\\d+: ", "")));
        }
        return 1;
    }

    private String withLine(String message) {
        return callStack.line().map(line -> line + ": " + message).orElse(message);
    }
}
