package dev.redshank.lua;

/** Names of table fields that are used often, and so are made only once. */
enum Field {
    KEYS("KEYS"),
    ARGV("ARGV"),
    INDEX("__index"),
    MATH("math"),
    ERR("err"),
    /** Marks an error that the statistics have already. */
    COUNTED("ignore_error_stats_update"),
    OK("ok"),
    DOUBLE("double"),
    BIG_NUMBER("big_number"),
    VERBATIM("verbatim_string"),
    FORMAT("format"),
    STRING("string"),
    MAP("map"),
    SET("set");

    private final String luaName;

    Field(String luaName) {
        this.luaName = luaName;
    }

    String luaName() {
        return luaName;
    }
}
