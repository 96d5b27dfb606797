package dev.redshank.lua;

import org.jspecify.annotations.Nullable;

/** The number of keys and the highest key of a table whose keys are all positive integers. */
record ArrayShape(int elements, int highestIndex) {
    /** Measures the table on top of the stack. Returns null if one of its keys is not a positive integer. */
    static @Nullable ArrayShape of(Lua lua) {
        int elements = 0;
        int highest = 0;
        for (lua.pushNil(); lua.next(-2); lua.pop(1)) {
            double key = lua.type(-2) == LuaType.NUMBER ? lua.number(-2) : 0;
            if (key < 1 || key != Math.rint(key)) {
                lua.pop(2);
                return null;
            }
            highest = Math.max(highest, (int) key);
            elements++;
        }
        return new ArrayShape(elements, highest);
    }
}
