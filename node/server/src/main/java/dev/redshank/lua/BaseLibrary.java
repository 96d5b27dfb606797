package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Objects;

/** Opens the standard libraries that are safe for scripts, replaces pcall and xpcall, and builds the sandbox. */
final class BaseLibrary {
    /** The slots that Lua needs on a coroutine's stack besides the arguments. */
    private static final int RESUME_SLOTS = 20;

    private final Interpreter interpreter;
    private final Lua lua;

    BaseLibrary(Interpreter interpreter) {
        this.interpreter = interpreter;
        this.lua = interpreter.lua();
    }

    void open() {
        for (String name : List.of("base", "string", "table", "math")) {
            lua.pushClosure(NativeCalls.function("luaopen_" + name).address(), 0);
            require(interpreter.protectedCall(0, 0));
        }
        lua.pushCopy(Lua.GLOBALS);
        interpreter.add("pcall", this::pcall);
        interpreter.add("xpcall", this::xpcall);
        interpreter.add("prepare_resume", this::prepareResume);
        lua.pop(1);
    }

    /** Leaves the three results of sandbox.lua on the stack. */
    void seal() throws IOException {
        try (InputStream source = Objects.requireNonNull(BaseLibrary.class.getResourceAsStream("sandbox.lua"));
                Arena arena = Arena.ofConfined()) {
            byte[] text = source.readAllBytes();
            require(interpreter.compile(arena.allocateFrom(JAVA_BYTE, text), "=" + LuaStackTrace.SANDBOX));
            require(interpreter.protectedCall(0, 3));
        }
    }

    private void require(boolean succeeded) {
        if (!succeeded) {
            throw new IllegalStateException("Lua did not start: " + lua.text(-1));
        }
    }

    /** As in Redis, pcall returns the text of an error reply, and not its table. */
    private int pcall() {
        LuaArguments.check(lua.top() > 0, 1, "value expected");
        if (interpreter.protectedCall(lua.top() - 1, Interpreter.ALL_RESULTS)) {
            return outcome(true);
        }
        if (lua.type(1) == LuaType.TABLE && lua.get(1, TableKey.ERR) == LuaType.STRING) {
            lua.insert(1);
        }
        lua.setTop(1);
        return outcome(false);
    }

    /**
     * The handler runs after the stack has unwound, so that SCRIPT KILL can end it. Scripts cannot see the difference,
     * because they have no debug library.
     */
    private int xpcall() {
        LuaArguments.check(lua.top() > 1, 2, "value expected");
        lua.setTop(2);
        lua.insert(1);
        if (interpreter.protectedCall(0, Interpreter.ALL_RESULTS)) {
            lua.remove(1);
            return outcome(true);
        }
        interpreter.runWatchdog();
        if (!interpreter.protectedCall(1, 1)) {
            lua.setTop(0);
            lua.push("error in error handling");
        }
        return outcome(false);
    }

    private int outcome(boolean succeeded) {
        if (!succeeded) {
            // Catching an error resets the instruction count, so a loop of errors would never reach the watchdog.
            interpreter.runWatchdog();
        }
        LuaArguments.reserve(lua, 1, "too many results");
        lua.push(succeeded);
        lua.insert(1);
        return lua.top();
    }

    /** Grows a coroutine's stack before it resumes, because Lua would end the process if that failed inside resume. */
    private int prepareResume() {
        interpreter.runWatchdog();
        LuaArguments.check(lua.type(1) == LuaType.THREAD, 1, "coroutine expected");
        lua.requireRoom(0);
        int slots = (int) lua.number(2) + RESUME_SLOTS;
        long caller = lua.enter(lua.pointer(1));
        boolean reserved = lua.reserve(slots);
        lua.enter(caller);
        if (!reserved) {
            throw LuaError.message("too many arguments to resume");
        }
        return 0;
    }
}
