package dev.redshank.commands.bitmap;

import dev.redshank.commands.string.StringCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import org.jspecify.annotations.Nullable;

/** Reading, writing, counting and finding single bits. */
final class BitCommands {
    /** This limit on an offset lets a field at the highest one still end within the longest string. */
    private static final long MAX_OFFSET_BYTES = Buffer.MAX_BYTES - Long.BYTES - 1L;

    /** The bits that a command's indexes name. */
    private record Span(long from, long to) {
        /** Both indexes are included, count from the end if negative, and are in units of this many bits. */
        static Span of(Slice bytes, long start, long end, int unit) {
            long units = (long) bytes.length() * Byte.SIZE / unit;
            long first = start < 0 ? Math.max(0, units + start) : start;
            long last = Math.min(units - 1, end < 0 ? Math.max(0, units + end) : end);
            return first > last ? new Span(0, 0) : new Span(first * unit, (last + 1) * unit);
        }
    }

    private BitCommands() {}

    static void register(CommandGroup group) {
        group.add("getbit", 3, BitCommands::getbit)
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.READ)
                .doc("2.2.0", "Reads one bit.", "key offset:int");
        group.add("setbit", 4, BitCommands::setbit)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.READ_AND_UPDATE)
                .doc("2.2.0", "Writes one bit, and gives what it was.", "key offset:int value:int");
        group.add("bitcount", -2, BitCommands::bitcount)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("2.6.0", "Counts the bits that are set.", "key [start:int end:int [BYTE | BIT]]");
        group.add("bitpos", -3, BitCommands::bitpos)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("2.8.7", "Finds the first set or clear bit.", "key bit:int [start:int [end:int [BYTE | BIT]]]");
    }

    /** An offset in bits, from text that counts in units of this many. */
    static long offset(Call call, Slice text, int unit) {
        long maxBytes =
                call.client().mustBeObeyed() ? MAX_OFFSET_BYTES : Math.min(MAX_OFFSET_BYTES, call.maxBulkBytes());
        long units = Decimal.isLong(text) ? Decimal.toLong(text) : -1;
        if (units < 0 || units > (maxBytes * Byte.SIZE - 1) / unit) {
            throw ErrorReply.err("bit offset is not an integer or out of range");
        }
        return units * unit;
    }

    /** Whether a write must create or lengthen the string that it found, to reach this many bits. */
    static boolean grows(@Nullable Value found, long bits) {
        return found == null || found.payload().length() < Bits.bytesFor(bits);
    }

    private static void getbit(Call call) {
        long offset = offset(call, call.arg(2), 1);
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        call.reply().integer(value == null ? 0 : Bits.read(value.payload(), offset, 1));
    }

    private static void setbit(Call call) {
        long offset = offset(call, call.arg(2), 1);
        long bit = call.longArg(3, 0, 1, "bit is not an integer or out of range");
        Value found = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        boolean grows = grows(found, offset + 1);
        Value string = StringCommands.paddedTo(call, found, Bits.bytesFor(offset + 1));
        long old = Bits.read(string.payload(), offset, 1);
        if (grows || old != bit) {
            Bits.write(string, offset, 1, bit);
            call.db().changed(call.arg(1), EventClass.STRING, "setbit");
        }
        call.reply().integer(old);
    }

    private static void bitcount(Call call) {
        if (call.count() > 5) {
            throw ErrorReply.syntax();
        }
        long start = call.count() > 2 ? call.longArg(2) : 0;
        long end = call.count() > 3 ? call.longArg(3) : -1;
        int unit = unit(call, 4);
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        if (value == null) {
            call.reply().integer(0);
            return;
        }
        Span span = Span.of(value.payload(), start, end, unit);
        boolean backwards = start < 0 && start > end;
        call.reply().integer(backwards ? 0 : Bits.count(value.payload(), span.from(), span.to()));
    }

    private static void bitpos(Call call) {
        long bit = call.longArg(2);
        if (bit != 0 && bit != 1) {
            throw ErrorReply.err("The bit argument must be 1 or 0.");
        }

        if (call.count() > 6) {
            throw ErrorReply.syntax();
        }
        long start = call.count() > 3 ? call.longArg(3) : 0;
        int unit = unit(call, 5);
        boolean hasEnd = call.count() > 4;
        long end = hasEnd ? call.longArg(4) : -1;
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        if (value == null) {
            call.reply().integer(bit == 1 ? Bits.NOT_FOUND : 0);
            return;
        }
        Span span = Span.of(value.payload(), start, end, unit);
        long position = Bits.find(value.payload(), span.from(), span.to(), bit == 1);
        // With no end given, the string counts as followed by zeros.
        boolean pastTheEnd = position == Bits.NOT_FOUND && bit == 0 && !hasEnd && span.to() > 0;
        call.reply().integer(pastTheEnd ? span.to() : position);
    }

    private static int unit(Call call, int index) {
        if (index >= call.count() || call.is(index, "byte")) {
            return Byte.SIZE;
        }
        if (call.is(index, "bit")) {
            return 1;
        }
        throw ErrorReply.syntax();
    }
}
