package dev.redshank.lua;

/** Lua's value types, in the order of their type codes, which start at -1. */
enum LuaType {
    NONE("no value"),
    NIL("nil"),
    BOOLEAN("boolean"),
    /** A light userdata. The only one that scripts see is {@code cjson.null}. */
    POINTER("userdata"),
    NUMBER("number"),
    STRING("string"),
    TABLE("table"),
    FUNCTION("function"),
    USERDATA("userdata"),
    THREAD("thread");

    private static final LuaType[] ALL = values();

    private final String luaName;

    LuaType(String luaName) {
        this.luaName = luaName;
    }

    static LuaType of(int code) {
        return ALL[code + 1];
    }

    String luaName() {
        return luaName;
    }

    boolean isAbsent() {
        return this == NONE || this == NIL;
    }

    /** Whether Lua would take it as a string. */
    boolean isText() {
        return this == STRING || this == NUMBER;
    }
}
