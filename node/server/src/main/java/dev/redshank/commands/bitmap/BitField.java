package dev.redshank.commands.bitmap;

import dev.redshank.engine.Call;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;

/** An integer of some width at some offset in a string. An unsigned one has at most 63 bits. */
record BitField(boolean signed, int width, long offset) {
    /** Reads a type and an offset, such as {@code u8 #3}. */
    static BitField parse(Call call, int index) {
        Slice type = call.arg(index);
        int letter = type.isEmpty() ? 0 : type.get(0);
        long width = (letter == 'i' || letter == 'u') && Decimal.isLong(rest(type)) ? Decimal.toLong(rest(type)) : 0;
        if (width < 1 || width > (letter == 'i' ? Long.SIZE : Long.SIZE - 1)) {
            throw ErrorReply.err(
                    "Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.");
        }
        Slice offset = call.arg(index + 1);
        boolean inFields = !offset.isEmpty() && offset.get(0) == '#';
        long bits =
                inFields ? BitCommands.offset(call, rest(offset), (int) width) : BitCommands.offset(call, offset, 1);
        return new BitField(letter == 'i', (int) width, bits);
    }

    long min() {
        return signed ? -1L << (width - 1) : 0;
    }

    long max() {
        return signed ? ~min() : ~(-1L << width);
    }

    /** The value that this field would hold if it were given the low bits of a number. */
    long wrapped(long value) {
        return signed ? value << -width >> -width : value & max();
    }

    long read(Slice bytes) {
        return wrapped(Bits.read(bytes, offset, width));
    }

    private static Slice rest(Slice text) {
        return text.part(1, text.length() - 1);
    }
}
