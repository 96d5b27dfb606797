package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;

/** Reads MessagePack into Lua values. As in Redis, binary and extension types are refused. */
final class MessagePackDecoder {
    private final Lua lua;
    private final MemorySegment data;
    private long position;

    MessagePackDecoder(Lua lua, MemorySegment data, long position) {
        this.lua = lua;
        this.data = data;
        this.position = position;
    }

    boolean atEnd() {
        return position == data.byteSize();
    }

    long position() {
        return position;
    }

    /** Pushes the next value. Lua's limit on its stack also bounds the nesting. */
    void pushValue() {
        LuaArguments.reserve(lua, 3, "too many return values at once; use unpack_one or unpack_limit instead.");
        int type = (int) unsigned(1);
        switch (type) {
            case 0xC0 -> lua.pushNil();
            case 0xC2, 0xC3 -> lua.push(type == 0xC3);
            case 0xCA -> lua.push(Float.intBitsToFloat((int) unsigned(4)));
            case 0xCB -> lua.push(Double.longBitsToDouble(unsigned(8)));
            case 0xCC, 0xCD, 0xCE, 0xCF -> lua.push(CNumbers.unsigned(unsigned(1 << (type - 0xCC))));
            case 0xD0, 0xD1, 0xD2, 0xD3 -> lua.push((double) signed(1 << (type - 0xD0)));
            case 0xD9, 0xDA, 0xDB -> lua.push(take(unsigned(1 << (type - 0xD9))));
            case 0xDC, 0xDD -> pushArray(unsigned(2 << (type - 0xDC)));
            case 0xDE, 0xDF -> pushMap(unsigned(2 << (type - 0xDE)));
            default -> pushSmall(type);
        }
    }

    /** Decodes the "fix" formats, whose type byte holds the value or its length. */
    private void pushSmall(int type) {
        switch (type >> 4) {
            case 0x8 -> pushMap(type & 0xF);
            case 0x9 -> pushArray(type & 0xF);
            case 0xA, 0xB -> lua.push(take(type & 0x1F));
            case 0xC, 0xD -> throw LuaError.message("Bad data format in input.");
            default -> lua.push((byte) type);
        }
    }

    private void pushArray(long elements) {
        lua.pushTable(0, 0);
        for (long i = 1; i <= elements; i++) {
            pushValue();
            lua.set(-2, (int) i);
        }
    }

    private void pushMap(long pairs) {
        lua.pushTable(0, 0);
        for (long i = 0; i < pairs; i++) {
            pushValue();
            LuaArguments.key(lua);
            pushValue();
            lua.set(-3);
        }
    }

    private long signed(int bytes) {
        int unusedBits = Byte.SIZE * (Long.BYTES - bytes);
        return unsigned(bytes) << unusedBits >> unusedBits;
    }

    private long unsigned(int bytes) {
        MemorySegment number = take(bytes);
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value = value << Byte.SIZE | (number.get(JAVA_BYTE, i) & 0xFF);
        }
        return value;
    }

    private MemorySegment take(long bytes) {
        if (bytes > data.byteSize() - position) {
            throw LuaError.message("Missing bytes in input.");
        }
        position += bytes;
        return data.asSlice(position - bytes, bytes);
    }
}
