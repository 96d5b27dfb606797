package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import java.lang.foreign.MemorySegment;

/** {@code struct}: converts between Lua values and C structures. */
final class StructLibrary {
    private final Lua lua;
    private final ResultBuffer output;

    StructLibrary(Lua lua, ResultBuffer output) {
        this.lua = lua;
        this.output = output;
    }

    void open(Interpreter interpreter) {
        lua.pushTable(0, 0);
        interpreter.add("pack", this::pack);
        interpreter.add("unpack", this::unpack);
        interpreter.add("size", this::size);
        lua.set(Lua.GLOBALS, "struct");
    }

    private int pack() {
        StructFormat format = new StructFormat(LuaArguments.string(lua, 1));
        Buffer out = output.start();
        // The extra nil makes a missing argument be reported as nil, as in Redis.
        lua.pushNil();
        for (int argument = 2; format.next(); ) {
            for (int i = format.padding(out.length()); i > 0; i--) {
                out.appendByte(0);
            }
            switch (format.option()) {
                case 'x' -> out.appendByte(0);
                case 'c', 's' -> packString(format, argument++, out);
                default -> packNumber(format, LuaArguments.number(lua, argument++), out);
            }
        }
        output.pushTo(lua);
        return 1;
    }

    private void packString(StructFormat format, int argument, Buffer out) {
        MemorySegment bytes = LuaArguments.string(lua, argument);
        LuaArguments.check(bytes.byteSize() >= format.size(), argument + 1, "string too short");
        ResultBuffer.append(out, format.size() == 0 ? bytes : bytes.asSlice(0, format.size()));
        if (format.option() == 's') {
            out.appendByte(0);
        }
    }

    private static void packNumber(StructFormat format, double number, Buffer out) {
        long bits = switch (format.option()) {
            case 'f' -> Float.floatToRawIntBits((float) number);
            case 'd' -> Double.doubleToRawLongBits(number);
            default -> number < 0x1p63 ? (long) number : (long) (number - 0x1p64);
        };
        Slice item = out.extend(format.size());
        for (int rank = 0; rank < format.size(); rank++) {
            item.put(format.offsetOfByte(rank), rank < Long.BYTES ? (int) (bits >>> (Byte.SIZE * rank)) : 0);
        }
    }

    private int unpack() {
        StructFormat format = new StructFormat(LuaArguments.string(lua, 1));
        MemorySegment data = LuaArguments.string(lua, 2);
        long offset = LuaArguments.integer(lua, 3, 1);
        LuaArguments.check(offset > 0, 3, "offset must be 1 or greater");
        offset = Math.min(offset - 1, Integer.MAX_VALUE);
        lua.setTop(2);
        while (format.next()) {
            offset += format.padding(offset);
            LuaArguments.check(offset + format.size() <= data.byteSize(), 2, "data string too short");
            LuaArguments.reserve(lua, 2, "too many results");
            offset += unpackItem(format, data.asSlice(offset));
        }
        lua.push((double) (offset + 1));
        return lua.top() - 2;
    }

    /** Pushes one item, and returns how many bytes of the data it took. */
    private long unpackItem(StructFormat format, MemorySegment rest) {
        switch (format.option()) {
            case 'x' -> {}
            case 'c' -> {
                long length = format.size() == 0 ? popLength() : format.size();
                LuaArguments.check(length >= 0 && length <= rest.byteSize(), 2, "data string too short");
                lua.push(rest.asSlice(0, length));
                return length;
            }
            case 's' -> {
                for (long length = 0; length < rest.byteSize(); length++) {
                    if (rest.get(JAVA_BYTE, length) == 0) {
                        lua.push(rest.asSlice(0, length));
                        return length + 1;
                    }
                }
                throw LuaError.message("unfinished string in data");
            }
            default -> lua.push(unpackNumber(format, rest));
        }
        return format.size();
    }

    private long popLength() {
        if (lua.top() == 2 || !lua.isNumber(-1)) {
            throw LuaError.message("format 'c0' needs a previous size");
        }
        long length = (long) lua.number(-1);
        lua.pop(1);
        return length;
    }

    private static double unpackNumber(StructFormat format, MemorySegment item) {
        int bytes = Math.min(format.size(), Long.BYTES);
        long bits = 0;
        for (int rank = 0; rank < bytes; rank++) {
            bits |= (item.get(JAVA_BYTE, format.offsetOfByte(rank)) & 0xFFL) << (Byte.SIZE * rank);
        }
        int unusedBits = Byte.SIZE * (Long.BYTES - bytes);
        return switch (format.option()) {
            case 'f' -> Float.intBitsToFloat((int) bits);
            case 'd' -> Double.longBitsToDouble(bits);
            case 'b', 'h', 'i', 'l' -> (double) (bits << unusedBits >> unusedBits);
            default -> CNumbers.unsigned(bits);
        };
    }

    private int size() {
        StructFormat format = new StructFormat(LuaArguments.string(lua, 1));
        long bytes = 0;
        while (format.next()) {
            LuaArguments.check(format.option() != 's', 1, "option 's' has no fixed size");
            LuaArguments.check(format.option() != 'c' || format.size() > 0, 1, "option 'c0' has no fixed size");
            bytes += format.padding(bytes) + (long) format.size();
        }
        lua.push((double) bytes);
        return 1;
    }
}
