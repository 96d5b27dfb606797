package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.redshank.lua.JsonOptions.Option;
import dev.redshank.memory.Buffer;
import java.lang.foreign.MemorySegment;
import java.util.HexFormat;

/** Writes one Lua value as JSON. */
final class JsonEncoder {
    static final String ESCAPED = "\"\\/\b\f\n\r\t";
    static final String ESCAPE_LETTERS = "\"\\/bfnrt";

    private final Lua lua;
    private final JsonOptions options;
    private final ResultBuffer result;
    private final Buffer out;

    JsonEncoder(Lua lua, JsonOptions options, ResultBuffer result) {
        this.result = result;
        this.lua = lua;
        this.options = options;
        this.out = result.start();
    }

    /** Writes the value on top of the stack, and leaves it there. */
    void write(int depth) {
        result.countValue();
        switch (lua.type(-1)) {
            case STRING -> writeString(lua.bytes(-1));
            case NUMBER -> writeNumber(lua.number(-1));
            case BOOLEAN -> out.append(lua.bool(-1) ? "true" : "false");
            case NIL, POINTER -> out.append("null");
            case TABLE -> writeTable(depth + 1);
            default -> throw refuse(lua.type(-1), "type not supported");
        }
    }

    private void writeTable(int depth) {
        if (depth > options.get(Option.ENCODE_MAX_DEPTH) || !lua.reserve(3)) {
            throw LuaError.message("Cannot serialise, excessive nesting (" + depth + ")");
        }
        int length = arrayLength();
        if (length == 0 && isEmptyArray()) {
            out.append("[]");
            return;
        }
        if (length == 0) {
            writeObject(depth);
            return;
        }
        for (int i = 0; i < length; i++) {
            out.appendByte(i == 0 ? '[' : ',');
            lua.get(-1, i + 1);
            write(depth);
            lua.pop(1);
        }
        out.appendByte(']');
    }

    /** Returns the length of the table on top of the stack, or zero if it must be written as an object. */
    private int arrayLength() {
        ArrayShape shape = ArrayShape.of(lua);
        if (shape == null) {
            return 0;
        }
        long ratio = options.get(Option.SPARSE_RATIO);
        int length = shape.highestIndex();
        if (ratio == 0 || length <= shape.elements() * ratio || length <= options.get(Option.SPARSE_SAFE)) {
            return length;
        }
        if (options.get(Option.SPARSE_CONVERT) == 0) {
            throw refuse(LuaType.TABLE, "excessively sparse array");
        }
        return 0;
    }

    private boolean isEmptyArray() {
        if (!lua.pushMetatable()) {
            return false;
        }
        lua.get(-1, TableKey.IS_CJSON_ARRAY);
        boolean marked = lua.bool(-1);
        lua.pop(2);
        return marked && new ArrayShape(0, 0).equals(ArrayShape.of(lua));
    }

    private void writeObject(int depth) {
        out.appendByte('{');
        int start = out.length();
        for (lua.pushNil(); lua.next(-2); lua.pop(1)) {
            if (out.length() > start) {
                out.appendByte(',');
            }
            switch (lua.type(-2)) {
                case STRING -> writeString(lua.bytes(-2));
                case NUMBER -> {
                    out.appendByte('"');
                    writeNumber(lua.number(-2));
                    out.appendByte('"');
                }
                default -> throw refuse(lua.type(-2), "table key must be a number or string");
            }
            out.appendByte(':');
            write(depth);
        }
        out.appendByte('}');
    }

    private void writeNumber(double value) {
        int invalidNumbers = options.get(Option.ENCODE_INVALID_NUMBERS);
        if (Double.isFinite(value) || invalidNumbers == 1) {
            out.append(CNumbers.format(value, options.get(Option.ENCODE_NUMBER_PRECISION)));
        } else if (invalidNumbers == JsonOptions.AS_NULL) {
            out.append("null");
        } else {
            throw refuse(LuaType.NUMBER, "must not be NaN or Inf");
        }
    }

    private void writeString(MemorySegment bytes) {
        out.appendByte('"');
        for (long i = 0; i < bytes.byteSize(); i++) {
            int next = bytes.get(JAVA_BYTE, i) & 0xFF;
            if (next >= ' ' && next != '"' && next != '\\' && next != '/' && next != 0x7F) {
                out.appendByte(next);
            } else if (ESCAPED.indexOf(next) >= 0) {
                out.appendByte('\\').appendByte(ESCAPE_LETTERS.charAt(ESCAPED.indexOf(next)));
            } else {
                out.append("\\u").append(HexFormat.of().toHexDigits((char) next));
            }
        }
        out.appendByte('"');
    }

    private static LuaError refuse(LuaType type, String reason) {
        return LuaError.message("Cannot serialise " + type.luaName() + ": " + reason);
    }
}
