package dev.redshank.lua;

import java.lang.foreign.MemorySegment;

/** Reads a function's arguments, with the errors that Lua's own functions raise. */
final class LuaArguments {
    private LuaArguments() {}

    static double number(Lua lua, int index) {
        double value = lua.number(index);
        if (value == 0 && !lua.isNumber(index)) {
            throw wrongType(lua, index, "number");
        }
        return value;
    }

    static long integer(Lua lua, int index) {
        return (long) number(lua, index);
    }

    static long integer(Lua lua, int index, long ifAbsent) {
        return lua.type(index).isAbsent() ? ifAbsent : integer(lua, index);
    }

    static MemorySegment string(Lua lua, int index) {
        if (!lua.type(index).isText()) {
            throw wrongType(lua, index, "string");
        }
        return lua.bytes(index);
    }

    static void check(boolean holds, int index, String problem) {
        if (!holds) {
            throw LuaError.argument(index, problem);
        }
    }

    /** Throws unless the value on top of the stack can be a table's key. */
    static void key(Lua lua) {
        if (lua.type(-1) == LuaType.NIL) {
            throw LuaError.bare("table index is nil");
        }
        if (lua.type(-1) == LuaType.NUMBER && Double.isNaN(lua.number(-1))) {
            throw LuaError.bare("table index is NaN");
        }
    }

    static void reserve(Lua lua, int slots, String purpose) {
        if (!lua.reserve(slots)) {
            throw LuaError.message("stack overflow (" + purpose + ")");
        }
    }

    private static LuaError wrongType(Lua lua, int index, String expected) {
        return LuaError.argument(
                index, expected + " expected, got " + lua.type(index).luaName());
    }
}
