package dev.redshank.lua;

import static dev.redshank.rig.Transcript.playLua;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SandboxTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void nothingReachesFilesOrTheInterpreter() {
        playLua(rig.start(), """
                return io -> (error) ERR ...Script attempted to access nonexistent global variable 'io'...
                return os.exit or os.getenv or os.execute -> nil
                return os.clock() > 0 -> 1
                return dofile -> (error) ERR ...nonexistent global variable 'dofile'...
                return loadfile -> (error) ERR ...nonexistent global variable 'loadfile'...
                return require -> (error) ERR ...nonexistent global variable 'require'...
                return debug -> (error) ERR ...nonexistent global variable 'debug'...
                return loadstring(string.dump(function() end)) -> nil
                return loadstring('return 1')() -> 1
                """);
    }

    @Test
    void globalsAndLibrariesAreReadOnly() {
        playLua(rig.start(), """
                x = 1 -> (error) ERR ...Attempt to modify a readonly table...
                redis.call = nil -> (error) ERR ...Attempt to modify a readonly table...
                rawset(_G, 'x', 1) -> (error) ERR ...Attempt to modify a readonly table...
                setmetatable(_G, {}) -> (error) ERR ...Attempt to modify a readonly table...
                getmetatable('').__index = nil -> (error) ERR ...Attempt to modify a readonly table...
                """);
    }

    @Test
    void errorsCanBeCaught() {
        playLua(rig.start(), """
                return {pcall(function(a) return a, 2 end, 1)} -> [1, 1, 2]
                return select(2, pcall(error, {code = 7})).code -> 7
                return {xpcall(function() return 1 end, tostring)} -> [1, 1]
                return {xpcall(function() error('x', 0) end, function(e) return e .. '!' end)} -> [nil, "x!"]
                return {xpcall(error, error)} -> [nil, "error in error handling"]
                xpcall(type) -> (error) ERR ...bad argument #2 to 'xpcall' (value expected)...
                """);
    }

    @Test
    void coroutinesCanCallCommands() {
        playLua(rig.start(), """
                return coroutine.wrap(function() coroutine.yield(redis.call('ping')) end)() -> PONG
                return {coroutine.resume(coroutine.create(function() error('x', 0) end))} -> [nil, x]
                coroutine.resume(1) -> (error) ERR ...coroutine expected...
                """);
    }

    @Test
    void runawayRecursionIsAnError() {
        playLua(rig.start(), """
                local function f() return 1 + f() end; return f() -> (error) ERR ...stack overflow...
                return unpack({}, 1, 1e6) -> (error) ERR ...too many results to unpack...
                """);
    }

    @Test
    void aScriptIsHeldToLuaMemoryLimit() {
        playLua(rig.start("lua-memory-limit 2mb"), """
                local t = {}; for i = 1, 1e7 do t[i] = i end -> (error) ERR not enough memory (see lua-memory-limit)...
                return #struct.pack('c0c0c0c0c0', unpack({('x'):rep(5e5):match('(((((.*)))))')})) -> (error) ERR not enough memory...
                local t = {}; for i = 1, 40 do t = {t, t} end; return t -> (error) ERR not enough memory...
                for i = 1, 2e4 do local garbage = ('x'):rep(300) .. i end; return 1 -> 1
                """);
    }

    @Test
    void argumentsAreHeldToLuaMemoryLimit() {
        RigClient client = rig.start("lua-memory-limit 1mb").client();
        assertThat(client.error("EVAL 'return 1' 0 " + "a".repeat(1 << 20))).contains("must fit in lua-memory-limit");
        assertThat(client.number("EVAL 'return 1' 0 a")).isOne();
    }

    @Test
    void bytecodeIsRefused() {
        playLua(
                rig.start(),
                "\033Lua -> (error) ERR Error compiling script (new function): attempt to load a binary chunk");
    }
}
