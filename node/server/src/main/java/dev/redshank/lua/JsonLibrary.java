package dev.redshank.lua;

import dev.redshank.lua.JsonOptions.Option;
import dev.redshank.memory.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The {@code cjson} library. */
final class JsonLibrary {
    private static final List<String> SWITCH_WORDS = List.of("off", "on", "null");
    /** The approximate size of a table that cjson.new returns. */
    private static final int TABLE_BYTES = 2048;

    private final Interpreter interpreter;
    private final Lua lua;
    private final ResultBuffer output;
    private final Map<String, Integer> functions = new LinkedHashMap<>();

    private int arrayMetatable;

    JsonLibrary(Interpreter interpreter, ResultBuffer output) {
        this.interpreter = interpreter;
        this.lua = interpreter.lua();
        this.output = output;
    }

    void open() {
        define("encode", this::encode);
        define("decode", this::decode);
        define("new", this::pushTable);
        List<Option> sparse = List.of(Option.SPARSE_CONVERT, Option.SPARSE_RATIO, Option.SPARSE_SAFE);
        define("encode_sparse_array", () -> configure(sparse));
        for (Option option : Option.values()) {
            if (!sparse.contains(option)) {
                define(Text.lowerCase(option.name()), () -> configure(List.of(option)));
            }
        }
        pushTable();
        lua.set(Lua.GLOBALS, "cjson");
        lua.pop(1);
        // The sandbox fills this table.
        lua.pushTable(0, 2);
        lua.pushCopy(-1);
        arrayMetatable = lua.keep();
        lua.set(Lua.GLOBALS, "json_array_metatable");
    }

    private void define(String name, Interpreter.JavaFunction function) {
        functions.put(name, interpreter.define(function));
    }

    private int pushTable() {
        lua.requireRoom(TABLE_BYTES);
        JsonOptions options = new JsonOptions(lua.pushUserdata(JsonOptions.BYTES));
        Stream.of(Option.values()).forEach(option -> options.set(option, option.initial));
        lua.pushTable(0, 0);
        functions.forEach((name, function) -> {
            lua.pushCopy(-2);
            interpreter.push(function, 1);
            lua.set(-2, name);
        });
        lua.pushNullPointer();
        lua.set(-2, "null");
        lua.push("cjson");
        lua.set(-2, "_NAME");
        lua.push("2.1.0");
        lua.set(-2, "_VERSION");
        return 1;
    }

    private JsonOptions options() {
        return new JsonOptions(NativeCalls.MEMORY.asSlice(lua.pointer(Lua.upvalue(2)), JsonOptions.BYTES));
    }

    private int encode() {
        LuaArguments.check(lua.top() == 1, 1, "expected 1 argument");
        new JsonEncoder(lua, options(), output).write(0);
        output.pushTo(lua);
        return 1;
    }

    private int decode() {
        LuaArguments.check(lua.top() == 1, 1, "expected 1 argument");
        new JsonDecoder(lua, options(), arrayMetatable, new JsonLexer(LuaArguments.string(lua, 1), options(), output))
                .pushDocument();
        return 1;
    }

    /** Sets the options for which there is an argument, and returns all of them. */
    private int configure(List<Option> wanted) {
        LuaArguments.check(lua.top() <= wanted.size(), wanted.size() + 1, "found too many arguments");
        lua.setTop(wanted.size());
        JsonOptions options = options();
        for (int index = 1; index <= wanted.size(); index++) {
            Option option = wanted.get(index - 1);
            if (!lua.type(index).isAbsent()) {
                options.set(option, option.isSwitch() ? readSwitch(option, index) : readInteger(option, index));
            }
            int value = options.get(option);
            if (!option.isSwitch()) {
                lua.push(value);
            } else if (value == JsonOptions.AS_NULL) {
                lua.push("null");
            } else {
                lua.push(value == 1);
            }
        }
        return wanted.size();
    }

    private int readSwitch(Option option, int index) {
        if (lua.type(index) == LuaType.BOOLEAN) {
            return lua.bool(index) ? 1 : 0;
        }
        LuaArguments.string(lua, index);
        int value = SWITCH_WORDS.indexOf(lua.text(index));
        LuaArguments.check(value >= 0 && value <= option.max, index, "invalid option '" + lua.text(index) + "'");
        return value;
    }

    private int readInteger(Option option, int index) {
        long value = LuaArguments.integer(lua, index);
        LuaArguments.check(
                value >= option.min && value <= option.max,
                1,
                "expected integer between " + option.min + " and " + option.max);
        return (int) value;
    }
}
