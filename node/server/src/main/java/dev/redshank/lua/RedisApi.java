package dev.redshank.lua;

import dev.redshank.config.Version;
import dev.redshank.log.Log;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code redis} table, also known as {@code server}. */
final class RedisApi {
    private static final List<String> LOG_LEVELS = List.of("LOG_DEBUG", "LOG_VERBOSE", "LOG_NOTICE", "LOG_WARNING");
    private static final int REPL_ALL = 3;
    private static final Map<String, Integer> REPLICATION_TARGETS =
            Map.of("REPL_NONE", 0, "REPL_AOF", 1, "REPL_SLAVE", 2, "REPL_REPLICA", 2, "REPL_ALL", REPL_ALL);

    private final Interpreter interpreter;
    private final Lua lua;
    private final ResultBuffer output;
    private final Log log;
    private final ReplyReader replies;
    private final Request request = new Request();
    private final Slice argument = new Slice();
    private @Nullable ScriptHost host;
    private boolean resp3;

    RedisApi(Interpreter interpreter, ResultBuffer output, Log log) {
        this.interpreter = interpreter;
        this.lua = interpreter.lua();
        this.output = output;
        this.log = log;
        this.replies = new ReplyReader(lua);
    }

    void open(Registrations registrations) {
        pushCommonPart();
        interpreter.add("register_function", registrations::register);
        lua.set(Lua.GLOBALS, "redis_while_loading");

        pushCommonPart();
        interpreter.add("call", () -> call(true));
        interpreter.add("pcall", () -> call(false));
        interpreter.add("acl_check_cmd", this::checkPermission);
        interpreter.add("setresp", this::setResp);
        interpreter.add("set_repl", this::setReplication);
        interpreter.add("sha1hex", this::sha1);
        interpreter.add("error_reply", () -> makeReply(TableKey.ERR));
        interpreter.add("status_reply", () -> makeReply(TableKey.OK));
        // replicate_commands has nothing to do, since effects are always replicated. As in Redis, breakpoint and debug
        // do nothing without a debugger.
        interpreter.add("replicate_commands", () -> answer(true));
        interpreter.add("breakpoint", () -> answer(false));
        interpreter.add("debug", () -> 0);
        REPLICATION_TARGETS.forEach(this::addNumber);
        lua.set(Lua.GLOBALS, "redis");
    }

    void begin(ScriptHost newHost) {
        host = newHost;
        resp3 = false;
    }

    void end() {
        host = null;
    }

    boolean isResp3() {
        return resp3;
    }

    private void pushCommonPart() {
        lua.pushTable(0, 0);
        interpreter.add("log", this::log);
        LOG_LEVELS.forEach(name -> addNumber(name, LOG_LEVELS.indexOf(name)));
        lua.push(Version.REDIS);
        lua.set(-2, "REDIS_VERSION");
        addNumber(
                "REDIS_VERSION_NUM",
                Stream.of(Version.REDIS.split("\\."))
                        .mapToInt(Integer::parseInt)
                        .reduce(0, (high, low) -> high << 8 | low));
    }

    private void addNumber(String name, int value) {
        lua.push(value);
        lua.set(-2, name);
    }

    private ScriptHost host() {
        if (host == null) {
            throw LuaError.reply("commands can only be called while a script or function runs");
        }
        return host;
    }

    private int call(boolean raises) {
        interpreter.runWatchdog();
        try {
            readRequest();
        } catch (LuaError error) {
            if (raises || error.kind() != LuaError.Kind.REPLY) {
                throw error;
            }
            lua.push(error.text());
            lua.wrapIn(TableKey.ERR);
            return 1;
        }
        lua.setTop(0);
        Slice reply = execute(host());
        boolean failed = reply.get(0) == '-';
        replies.push(reply);
        if (failed && raises) {
            throw LuaError.valueOnTop();
        }
        return 1;
    }

    /** An exception from a command aborts the script, and is thrown again to the node once Lua's stack has unwound. */
    private Slice execute(ScriptHost running) {
        try {
            return running.call(request);
        } catch (RuntimeException bug) {
            throw interpreter.abort(bug);
        }
    }

    /**
     * Builds the request from the Lua arguments. All are copied, each after its length, before any is sliced, because
     * the buffer may move while it grows.
     */
    private void readRequest() {
        int count = lua.top();
        if (count == 0) {
            throw LuaError.reply("Please specify at least one argument for this redis lib call");
        }
        Buffer buffer = output.start();
        for (int i = 1; i <= count; i++) {
            switch (lua.type(i)) {
                case STRING -> {
                    MemorySegment bytes = lua.bytes(i);
                    ResultBuffer.append(buffer.appendPacked(bytes.byteSize(), Integer.BYTES), bytes);
                }
                case NUMBER -> {
                    String digits = Doubles.format(lua.number(i));
                    buffer.appendPacked(digits.length(), Integer.BYTES).append(digits);
                }
                default -> throw LuaError.reply("Lua redis lib command arguments must be strings or integers");
            }
        }
        request.clear();
        Slice all = buffer.contents();
        for (int at = 0; at < all.length(); at += Integer.BYTES + argument.length()) {
            request.add(argument.view(all, at + Integer.BYTES, all.getInt(at)));
        }
    }

    private int checkPermission() {
        readRequest();
        try {
            return answer(host().permits(request));
        } catch (ErrorReply invalid) {
            throw LuaError.reply(invalid.text().substring("ERR ".length()));
        }
    }

    private int setResp() {
        double version = onlyNumber("setresp");
        if (version != 2 && version != 3) {
            throw LuaError.reply("RESP version must be 2 or 3.");
        }
        resp3 = version == 3;
        host().useResp3(resp3);
        return 0;
    }

    private int setReplication() {
        int targets = (int) onlyNumber("set_repl");
        if (!REPLICATION_TARGETS.containsValue(targets)) {
            throw LuaError.reply("Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
        }
        if (targets != REPL_ALL && targets != 0) {
            throw LuaError.reply(
                    "redis.set_repl() supports only REPL_ALL and REPL_NONE: one log of writes feeds the AOF and the replicas");
        }
        host().setLogging(targets == REPL_ALL);
        return 0;
    }

    private double onlyNumber(String function) {
        if (lua.top() != 1) {
            throw LuaError.reply("redis." + function + "() requires one argument.");
        }
        return lua.number(1);
    }

    private int sha1() {
        if (lua.top() != 1) {
            throw LuaError.reply("wrong number of arguments");
        }
        lua.push(Sha1.hex(lua.type(1).isText() ? lua.bytes(1).asByteBuffer() : ByteBuffer.allocate(0)));
        return 1;
    }

    private int makeReply(TableKey field) {
        if (lua.top() != 1 || lua.type(1) != LuaType.STRING) {
            lua.push("ERR wrong number or type of arguments");
            lua.wrapIn(TableKey.ERR);
            return 1;
        }
        if (field == TableKey.ERR) {
            String text = lua.text(1).replaceFirst("^-", "");
            lua.push((text.contains(" ") ? text : "ERR " + text).replaceFirst("[\r\n]{1,16}\\z", ""));
        }
        lua.wrapIn(field);
        return 1;
    }

    private int log() {
        if (lua.top() < 2) {
            throw LuaError.reply("redis.log() requires two arguments or more.");
        }
        if (!lua.isNumber(1)) {
            throw LuaError.reply("First argument must be a number (log level).");
        }
        int level = (int) lua.number(1);
        if (level < 0 || level >= LOG_LEVELS.size()) {
            throw LuaError.reply("Invalid debug level.");
        }
        StringJoiner line = new StringJoiner(" ");
        for (int i = 2; i <= lua.top() && line.length() < Lua.MAX_TEXT_BYTES; i++) {
            if (lua.type(i).isText()) {
                line.add(lua.text(i));
            }
        }
        log.write(Log.Level.values()[level], line.toString());
        return 0;
    }

    private int answer(boolean value) {
        lua.push(value);
        return 1;
    }
}
