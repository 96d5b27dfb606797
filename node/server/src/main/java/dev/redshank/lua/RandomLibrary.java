package dev.redshank.lua;

/** {@code math.random} on POSIX's 48-bit generator, so that a seed gives the same numbers as in Redis, everywhere. */
final class RandomLibrary {
    private static final long MULTIPLIER = 0x5DEECE66DL;
    private static final long INCREMENT = 0xB;
    private static final long LOW_BITS_OF_SEED = 0x330E;

    private final Lua lua;
    private long state = 0x1234ABCDL << 16 | LOW_BITS_OF_SEED;

    RandomLibrary(Lua lua) {
        this.lua = lua;
    }

    void open(Interpreter interpreter) {
        lua.get(Lua.GLOBALS, TableKey.MATH);
        interpreter.add("random", this::random);
        interpreter.add("randomseed", this::seed);
        lua.pop(1);
    }

    private int random() {
        state = (state * MULTIPLIER + INCREMENT) & ((1L << 48) - 1);
        double fraction = (double) ((state >>> 17) % Integer.MAX_VALUE) / Integer.MAX_VALUE;
        int arguments = lua.top();
        if (arguments > 2) {
            throw LuaError.message("wrong number of arguments");
        }
        if (arguments == 0) {
            lua.push(fraction);
            return 1;
        }
        int low = arguments == 1 ? 1 : (int) LuaArguments.integer(lua, 1);
        int high = (int) LuaArguments.integer(lua, arguments);
        LuaArguments.check(low <= high, arguments, "interval is empty");
        lua.push(Math.floor(fraction * (high + 1.0 - low)) + low);
        return 1;
    }

    private int seed() {
        state = (LuaArguments.integer(lua, 1) & 0xFFFFFFFFL) << 16 | LOW_BITS_OF_SEED;
        return 0;
    }
}
