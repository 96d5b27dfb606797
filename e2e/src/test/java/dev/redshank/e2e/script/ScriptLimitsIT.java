package dev.redshank.e2e.script;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A script that never ends, or grows without end, costs only itself. */
class ScriptLimitsIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final String DOUBLED = "local t = {'x'} for i = 1, 60 do t = {t, t, t, t, t, t} end ";
    private static Server node;

    @BeforeAll
    static void start() {
        node = SERVERS.redshank("--lua-memory-limit", "4mb", "--busy-reply-threshold", "10");
    }

    @AfterEach
    void stillRunsScripts() {
        assertThat(node.call("EVAL", "return #string.rep('x', 500000)", 0)).hasToString(":500000");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "local s = 'x' while true do s = s .. s end",
                "local t = {} for i = 1, 1e9 do t[i] = {} end",
                "return string.rep('x', 2e9)",
                "return (string.rep('x', 1e5):gsub('.', string.rep('y', 1e5)))",
                "local t = {} for i = 1, 1e9 do t[i] = cjson.new() end",
                "local t = {} for i = 1, 1e9 do t[i] = redis.call('echo', i) end",
                "local t = {} for i = 1, 1e9 do t[i] = coroutine.wrap(function(...) coroutine.yield() end) t[i](unpack({}, 1, 5000)) end",
                "local s = string.rep('x', 1e6) return redis.call('echo', s, s, s, s, s, s)",
                "return cjson.decode('[' .. string.rep('{},', 2e5) .. '1]')",
                "return cmsgpack.unpack('\\221\\0\\9\\0\\0' .. string.rep('\\144', 9 * 65536))",
                "return loadstring('return {' .. string.rep('function() end,', 6e4) .. '}') or error('not enough memory')",
                DOUBLED + "return cjson.encode(t)",
                DOUBLED + "return cmsgpack.pack(t)",
                DOUBLED + "return t"
            })
    void allocatingWithoutEndFails(String script) {
        assertThat(node.call("EVAL", script, 0).toString())
                .startsWith("-ERR")
                .contains("not enough memory", "lua-memory-limit");
    }

    @Test
    void garbageDoesNotCountAgainstTheLimit() {
        String script = "local kept = {} for i = 1, 25 do kept[i] = string.rep('x', 1e5) .. i end"
                + " for i = 1, 2e5 do local t = {i} end return #kept";
        assertThat(node.call("EVAL", script, 0)).hasToString(":25");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "local function f() return 1 + f() end f()",
                "local function f() string.gsub('x', 'x', f) end f()",
                "local function f() local _, e = pcall(f) error(e, 0) end f()",
                "local function f() coroutine.wrap(f)() end f()",
                "local t = setmetatable({}, {__index = function(t, k) return t[k] + 1 end}) return t.x",
                "return string.find(string.rep('a', 3e5), string.rep('a?', 3e5))",
                "return cmsgpack.unpack(string.rep('\\145', 1e5))",
                "local c = cjson.new() c.decode_max_depth(2e9) return c.decode(string.rep('[', 1e5))",
                "local c, t = cjson.new(), {} t[1] = t c.encode_max_depth(2e9) return c.encode(t)",
                "return unpack({}, -2^31, 2^31 - 1)"
            })
    void recursingWithoutEndFails(String script) {
        assertThat(node.call("EVAL", script, 0).toString())
                .containsPattern("^-ERR .*(stack overflow|too complex|nest|too many results)");
    }

    @Test
    void aTableThatHoldsItselfIsCutOff() {
        Reply reply = node.call("EVAL", "local t = {} t[1] = t return t", 0);
        while (reply.isAggregate()) {
            reply = reply.get(0);
        }
        assertThat(reply).hasToString("-ERR reached lua stack limit");
    }

    @Test
    void missingArgumentsOfAVarargFunctionStayOnItsStack() {
        String names = IntStream.range(0, 190).mapToObj(i -> "p" + i).collect(Collectors.joining(","));
        String script = "local function f(" + names + ", ...) return p189 == nil and 1 or 0 end"
                + " local n = 0 for i = 1, 2000 do n = n + coroutine.wrap(function() return f() + 0 end)() end return n";
        assertThat(node.call("EVAL", script, 0)).hasToString(":2000");
    }

    @Test
    void bytecodeIsRefused() {
        String bytecode = node.call("EVAL", "return string.dump(function() return 1 end)", 0)
                .text();
        assertThat(node.call("EVAL", bytecode, 0).text()).contains("binary chunk");
        assertThat(node.call("EVAL", "return {load(function() return table.remove(ARGV) end) == nil}", 0, bytecode))
                .hasToString("*[:1]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "while true do end",
                "while true do pcall(function() while true do end end) end",
                "while true do pcall(error) end",
                "while true do xpcall(error, function() while true do end end) end",
                "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
                "while true do redis.pcall('ping') end"
            })
    void aBusyScriptCanBeKilled(String script) {
        try (Wire wire = node.connect()) {
            wire.send("EVAL", script, 0).flush();
            awaitBusy(node, "SCRIPT KILL");
            assertThat(node.call("FUNCTION", "KILL").text()).startsWith("BUSY");
            assertThat(node.call("SCRIPT", "KILL")).hasToString("+OK");
            assertThat(wire.read().text()).startsWith("ERR Script killed by user");
        }
    }

    @Test
    void aBusyFunctionIsShownAndCanBeKilled() {
        node.call(
                "FUNCTION",
                "LOAD",
                "#!lua name=lib\nredis.register_function('spin', function() while true do end end)");
        try (Wire wire = node.connect()) {
            wire.send("FCALL", "spin", 0).flush();
            awaitBusy(node, "FUNCTION KILL");
            assertThat(node.call("FUNCTION", "STATS").get(1).get(3).texts()).containsExactly("FCALL", "spin", "0");
            assertThat(node.call("FUNCTION", "KILL")).hasToString("+OK");
            assertThat(wire.read().text()).startsWith("ERR Script killed by user");
        }
        assertThat(node.call("FUNCTION", "LOAD", "#!lua name=slow\nwhile true do end")
                        .text())
                .endsWith("FUNCTION LOAD timeout");
    }

    @Test
    void aScriptThatWroteEndsOnlyWithTheNode() {
        Server doomed = SERVERS.redshank("--busy-reply-threshold", "10");
        try (Wire script = doomed.connect();
                Wire admin = doomed.connect()) {
            script.send(
                            "EVAL",
                            "redis.call('set', 'k', 1) while true do pcall(function() while true do end end) end",
                            0)
                    .flush();
            awaitBusy(doomed, "SCRIPT KILL");
            assertThat(admin.run("SCRIPT KILL")).startsWith("-UNKILLABLE");
            admin.send("SHUTDOWN", "NOSAVE").flush();
            assertThat(doomed.awaitExit()).isZero();
        }
    }

    @Test
    void evaluatedScriptsMakeWayButLoadedOnesStay() {
        node.call("SCRIPT", "FLUSH");
        String loaded = node.call("SCRIPT", "LOAD", "return 'kept'").text();
        try (Wire wire = node.connect()) {
            wire.pipeline(IntStream.range(0, 600).mapToObj(i -> List.of("EVAL", "return " + i, "0")));
        }
        assertThat(node.info("number_of_cached_scripts")).isEqualTo("501");
        assertThat(node.call("EVALSHA", loaded, 0)).hasToString("$kept");
    }

    @Test
    void loadingEverNewScriptsEvictsTheUnusedOnesAndLeavesRoomToRun() {
        String used = node.call("SCRIPT", "LOAD", "return 'used'").text();
        String padding = "x".repeat(2000);

        List<Reply> replies = node.connect()
                .pipeline(IntStream.range(0, 5000)
                        .boxed()
                        .flatMap(i -> Stream.of(
                                List.of("SCRIPT", "LOAD", "return '" + padding + i + "'"),
                                List.of("EVALSHA", used, "0"))));

        assertThat(replies).noneMatch(Reply::isError);
        assertThat(node.call("EVAL", "return 'new'", 0)).hasToString("$new");
        node.call("SCRIPT", "FLUSH");
    }

    @ParameterizedTest
    @ValueSource(strings = {"cjson.encode", "cmsgpack.pack"})
    void aScriptCanBeKilledInsideAnEncoder(String encoder) {
        Server roomy = SERVERS.redshank("--lua-memory-limit", "1gb", "--busy-reply-threshold", "10");
        Wire runner = roomy.connect()
                .send("EVAL", DOUBLED + "return " + encoder + "(t)", 0)
                .flush();

        awaitBusy(roomy, "SCRIPT KILL");
        roomy.call("SCRIPT", "KILL");

        assertThat(runner.read().text()).contains("killed by user");
    }

    /** A table whose keys all collide has the same order whichever bytes differ. Lua would take quadratic time to fill it. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void everyByteOfALongStringCountsInItsHash() {
        String script =
                "local t, order = {}, {} for i = 1, 60 do t[('x'):rep(ARGV[1]) .. string.char(i) .. ('x'):rep(999 - ARGV[1])] = i end"
                        + " for _, i in pairs(t) do order[#order + 1] = i end return order";

        assertThat(node.call("EVAL", script, 0, 997).texts())
                .isNotEqualTo(node.call("EVAL", script, 0, 998).texts());
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void numbersHaveADecimalPointInAnyLocale(@TempDir Path locales) {
        assertThat(Tool.run("localedef", "-i", "de_DE", "-f", "ISO-8859-1", locales.resolve("de_DE"))
                        .output())
                .isEmpty();
        Server german = SERVERS.create(Product.REDSHANK)
                .withLauncher("env", "LOCPATH=" + locales, "LC_ALL=de_DE")
                .start();

        assertThat(german.call(
                        "EVAL",
                        "return tonumber('1.5') .. string.format(' %.2f', 0.25) .. ('\\228'):upper():byte()",
                        0))
                .hasToString("$1.5 0.25228");
    }

    private static void awaitBusy(Server server, String remedy) {
        eventually(
                () -> assertThat(server.call("PING").text()).startsWith("BUSY").contains(remedy));
    }
}
