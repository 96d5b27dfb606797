package dev.redshank.lua;

import dev.redshank.memory.Text;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** {@code redis.register_function}: collects the functions of the library that is loading. */
final class Registrations {
    private static final int MAX_FUNCTIONS = 10_000;
    /** Names and descriptions are limited because they live on the Java heap. */
    private static final int MAX_TEXT_BYTES = 4 << 20;

    private final Lua lua;
    private final Map<String, Script> functions = new LinkedHashMap<>();
    private boolean loading;
    private int textBytes;

    Registrations(Lua lua) {
        this.lua = lua;
    }

    void begin() {
        loading = true;
        textBytes = 0;
    }

    List<Script> end() {
        List<Script> registered = List.copyOf(functions.values());
        functions.clear();
        loading = false;
        return registered;
    }

    int register() {
        require(loading, "redis.register_function can only be called on FUNCTION LOAD command");
        require(lua.top() == 1 || lua.top() == 2, "wrong number of arguments to redis.register_function");
        if (lua.top() == 1) {
            registerByNames();
        } else {
            require(lua.type(1).isText(), "first argument to redis.register_function must be a string");
            require(lua.type(2) == LuaType.FUNCTION, "second argument to redis.register_function must be a function");
            add(lua.text(1), Set.of(), Optional.empty());
        }
        return 0;
    }

    private void registerByNames() {
        require(
                lua.type(1) == LuaType.TABLE,
                "calling redis.register_function with a single argument is only applicable to Lua table"
                        + " (representing named arguments).");
        String name = null;
        String description = null;
        Set<ScriptFlag> flags = Set.of();
        for (lua.pushNil(); lua.next(1); lua.pop(1)) {
            require(lua.type(-2).isText(), "named argument key given to redis.register_function is not a string");
            String key = lua.type(-2) == LuaType.STRING ? Text.lowerCase(lua.text(-2)) : "";
            switch (key) {
                case "function_name" -> name = textOf(key);
                case "description" -> description = textOf(key);
                case "flags" -> flags = readFlags();
                case "callback" -> {
                    require(
                            lua.type(-1) == LuaType.FUNCTION,
                            "callback argument given to redis.register_function must be a function");
                    lua.pushCopy(-1);
                    lua.insert(2);
                }
                default -> throw LuaError.reply("unknown argument given to redis.register_function");
            }
        }
        if (name == null) {
            throw LuaError.reply("redis.register_function must get a function name argument");
        }
        require(lua.top() > 1, "redis.register_function must get a callback argument");
        add(name, flags, Optional.ofNullable(description));
    }

    private String textOf(String key) {
        require(lua.type(-1).isText(), key + " argument given to redis.register_function must be a string");
        return lua.text(-1);
    }

    private Set<ScriptFlag> readFlags() {
        require(
                lua.type(-1) == LuaType.TABLE,
                "flags argument to redis.register_function must be a table representing function flags");
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (int i = 1; lua.get(-1, i) != LuaType.NIL; i++) {
            String name = lua.type(-1).isText() ? Text.lowerCase(lua.text(-1)) : "";
            flags.add(ScriptFlag.named(name).orElseThrow(() -> LuaError.reply("unknown flag given")));
            lua.pop(1);
        }
        lua.pop(1);
        return flags;
    }

    /** Registers the function whose callback is on top of the stack. */
    private void add(String name, Set<ScriptFlag> flags, Optional<String> description) {
        require(Shebang.isName(name), Shebang.BAD_NAME);
        require(
                name.length() <= Script.MAX_NAME_BYTES,
                "a function's name may have " + Script.MAX_NAME_BYTES + " bytes");
        require(!functions.containsKey(name), "Function already exists in the library");
        require(functions.size() < MAX_FUNCTIONS, "a library may have " + MAX_FUNCTIONS + " functions");
        textBytes += name.length() + description.orElse("").length();
        require(
                textBytes <= MAX_TEXT_BYTES,
                "a library's names and descriptions may have " + MAX_TEXT_BYTES + " bytes");
        functions.put(name, new Script(name, lua.keep(), Optional.of(flags), description));
    }

    private static void require(boolean holds, String problem) {
        if (!holds) {
            throw LuaError.reply(problem);
        }
    }
}
