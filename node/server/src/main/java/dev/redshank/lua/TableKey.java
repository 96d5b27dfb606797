package dev.redshank.lua;

/** Table keys that are used often, and so are turned into Lua strings only once. */
enum TableKey {
    KEYS("KEYS"),
    ARGV("ARGV"),
    INDEX("__index"),
    MATH("math"),
    ERR("err"),
    /** Marks an error that the error statistics have already counted. */
    COUNTED("ignore_error_stats_update"),
    OK("ok"),
    DOUBLE("double"),
    BIG_NUMBER("big_number"),
    VERBATIM("verbatim_string"),
    FORMAT("format"),
    STRING("string"),
    MAP("map"),
    SET("set"),
    IS_CJSON_ARRAY("__is_cjson_array");

    private final String luaName;

    TableKey(String luaName) {
        this.luaName = luaName;
    }

    String luaName() {
        return luaName;
    }
}
