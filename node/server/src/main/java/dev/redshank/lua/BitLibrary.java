package dev.redshank.lua;

import java.util.HexFormat;
import java.util.function.IntBinaryOperator;

/** {@code bit}: operations on signed 32-bit integers. */
final class BitLibrary {
    /** Adding this leaves a number's integer part, rounded, in the low bits of the sum. */
    private static final double ALIGNER = 0x1p52 + 0x1p51;

    private static final int HEX_DIGITS = 8;

    private final Lua lua;

    BitLibrary(Lua lua) {
        this.lua = lua;
    }

    void open(Interpreter interpreter) {
        lua.pushTable(0, 0);
        interpreter.add("tobit", () -> result(bits(1)));
        interpreter.add("bnot", () -> result(~bits(1)));
        interpreter.add("bswap", () -> result(Integer.reverseBytes(bits(1))));
        interpreter.add("band", () -> fold((left, right) -> left & right));
        interpreter.add("bor", () -> fold((left, right) -> left | right));
        interpreter.add("bxor", () -> fold((left, right) -> left ^ right));
        interpreter.add("lshift", () -> result(bits(1) << bits(2)));
        interpreter.add("rshift", () -> result(bits(1) >>> bits(2)));
        interpreter.add("arshift", () -> result(bits(1) >> bits(2)));
        interpreter.add("rol", () -> result(Integer.rotateLeft(bits(1), bits(2))));
        interpreter.add("ror", () -> result(Integer.rotateRight(bits(1), bits(2))));
        interpreter.add("tohex", this::toHex);
        lua.set(Lua.GLOBALS, "bit");
    }

    private int fold(IntBinaryOperator operator) {
        int value = bits(1);
        for (int i = lua.top(); i > 1; i--) {
            value = operator.applyAsInt(value, bits(i));
        }
        return result(value);
    }

    private int toHex() {
        int value = bits(1);
        long digits = lua.top() < 2 ? HEX_DIGITS : bits(2);
        HexFormat format = digits < 0 ? HexFormat.of().withUpperCase() : HexFormat.of();
        lua.push(format.toHexDigits(value, (int) Math.min(Math.abs(digits), HEX_DIGITS)));
        return 1;
    }

    private int bits(int index) {
        return (int) Double.doubleToRawLongBits(LuaArguments.number(lua, index) + ALIGNER);
    }

    private int result(int value) {
        lua.push(value);
        return 1;
    }
}
