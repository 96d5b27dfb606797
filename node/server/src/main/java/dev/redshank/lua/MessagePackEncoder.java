package dev.redshank.lua;

import dev.redshank.memory.Buffer;
import java.lang.foreign.MemorySegment;

/** Writes Lua values as MessagePack. */
final class MessagePackEncoder {
    /** A table that is nested deeper than this is written as nil, which also ends cycles. */
    private static final int MAX_DEPTH = 16;

    private static final int NIL = 0xC0;

    private final Lua lua;
    private final ResultBuffer result;
    private final Buffer out;

    MessagePackEncoder(Lua lua, ResultBuffer result) {
        this.result = result;
        this.lua = lua;
        this.out = result.start();
    }

    /** Pops the value on top of the stack, and writes it. */
    void write(int depth) {
        result.countValue();
        switch (lua.type(-1)) {
            case STRING -> writeString(lua.bytes(-1));
            case NUMBER -> writeNumber(lua.number(-1));
            case BOOLEAN -> out.appendByte(lua.bool(-1) ? 0xC3 : 0xC2);
            case TABLE -> {
                if (depth == MAX_DEPTH) {
                    out.appendByte(NIL);
                } else {
                    writeTable(depth + 1);
                }
            }
            default -> out.appendByte(NIL);
        }
        lua.pop(1);
    }

    private void writeTable(int depth) {
        LuaArguments.reserve(lua, 4, "too many arguments to pack");
        ArrayShape shape = ArrayShape.of(lua);
        if (shape != null && shape.elements() == shape.highestIndex()) {
            writeHeader(0x90, 0xDC, shape.elements());
            for (int i = 1; i <= shape.elements(); i++) {
                lua.get(-1, i);
                write(depth);
            }
            return;
        }
        writeHeader(0x80, 0xDE, lua.countPairs());
        for (lua.pushNil(); lua.next(-2); ) {
            lua.pushCopy(-2);
            write(depth);
            write(depth);
        }
    }

    private void writeHeader(int smallType, int type16, int count) {
        if (count < 16) {
            out.appendByte(smallType | count);
        } else {
            writeWideLength(type16, count);
        }
    }

    private void writeString(MemorySegment bytes) {
        long length = bytes.byteSize();
        if (length < 32) {
            out.appendByte(0xA0 | (int) length);
        } else if (length <= 0xFF) {
            writeTyped(0xD9, length, 1);
        } else {
            writeWideLength(0xDA, length);
        }
        ResultBuffer.append(out, bytes);
    }

    private void writeWideLength(int type16, long length) {
        writeTyped(length <= 0xFFFF ? type16 : type16 + 1, length, length <= 0xFFFF ? 2 : 4);
    }

    private void writeNumber(double value) {
        if (value == Math.rint(value) && value >= -0x1p63 && value < 0x1p63) {
            writeInteger((long) value);
        } else if ((float) value == value) {
            writeTyped(0xCA, Float.floatToRawIntBits((float) value), 4);
        } else {
            writeTyped(0xCB, Double.doubleToRawLongBits(value), 8);
        }
    }

    private void writeInteger(long value) {
        if (value >= -32 && value < 128) {
            out.appendByte((int) value);
            return;
        }
        int bits = Long.SIZE - Long.numberOfLeadingZeros(value < 0 ? ~value << 1 : value);
        int rank = bits <= 8 ? 0 : bits <= 16 ? 1 : bits <= 32 ? 2 : 3;
        writeTyped((value < 0 ? 0xD0 : 0xCC) + rank, value, 1 << rank);
    }

    private void writeTyped(int type, long value, int bytes) {
        out.appendByte(type).appendPacked(Long.reverseBytes(value) >>> (Byte.SIZE * (Long.BYTES - bytes)), bytes);
    }
}
