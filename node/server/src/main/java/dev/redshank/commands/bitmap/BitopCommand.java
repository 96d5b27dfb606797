package dev.redshank.commands.bitmap;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Progress;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** BITOP. A source that is shorter than the longest counts as padded with zeros. */
final class BitopCommand {
    private static final int DESTINATION = 2;
    private static final int FIRST_SOURCE = 3;

    private enum Operation {
        AND,
        OR,
        XOR,
        NOT,
        /** The bits of the first source that no other has. */
        DIFF,
        /** The bits of the other sources that the first lacks. */
        DIFF1,
        /** The bits of the first source that another has too. */
        ANDOR,
        /** The bits that exactly one source has. */
        ONE;

        boolean singlesOutFirst() {
            return this == DIFF || this == DIFF1 || this == ANDOR;
        }

        /** For an operation that singles out the first source, that comes last, after the union of the others. */
        long apply(long soFar, long next) {
            return switch (this) {
                case AND, ANDOR -> soFar & next;
                case DIFF -> ~soFar & next;
                case DIFF1 -> soFar & ~next;
                case OR -> soFar | next;
                case XOR, NOT, ONE -> soFar ^ next;
            };
        }
    }

    private BitopCommand() {}

    static void register(CommandGroup group) {
        group.add("bitop", -4, BitopCommand::bitop)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(DESTINATION, KeyUse.OVERWRITE)
                .keys(FIRST_SOURCE, -1, 1, KeyUse.READ)
                .doc(
                        "2.6.0",
                        "Stores a bitwise combination of strings.",
                        "(AND|OR|XOR|NOT|DIFF|DIFF1|ANDOR|ONE) destkey key ...");
    }

    private static void bitop(Call call) {
        Operation operation = Stream.of(Operation.values())
                .filter(candidate -> call.is(1, candidate.name()))
                .findFirst()
                .orElseThrow(ErrorReply::syntax);
        if (operation == Operation.NOT && call.count() != FIRST_SOURCE + 1) {
            throw ErrorReply.err("BITOP NOT must be called with a single source key.");
        }
        if (operation.singlesOutFirst() && call.count() == FIRST_SOURCE + 1) {
            throw ErrorReply.err("BITOP " + operation + " must be called with at least two source keys.");
        }
        List<Slice> sources = new ArrayList<>();
        for (int i = FIRST_SOURCE; i < call.count(); i++) {
            Value source = call.db().lookupForRead(call.arg(i), StringType.DEFINITION);
            sources.add(source == null ? new Slice() : source.payload());
        }
        int length = sources.stream().mapToInt(Slice::length).max().orElseThrow();
        Slice key = call.arg(DESTINATION);
        Value result = call.keyspace().detached(key, StringType.DEFINITION, length);
        result.payload().fill(0, length, operation == Operation.AND || operation == Operation.NOT ? 0xff : 0);
        Slice bits = result.payload();
        for (Slice source : sources.subList(operation.singlesOutFirst() ? 1 : 0, sources.size())) {
            combine(operation.singlesOutFirst() ? Operation.OR : operation, bits, source);
            result.storage().progress().report();
        }
        if (operation.singlesOutFirst()) {
            combine(operation, bits, sources.getFirst());
        } else if (operation == Operation.ONE) {
            clearShared(bits, sources, result.storage().progress());
        }
        ElementCommands.store(call, key, result, length, EventClass.STRING, "set");
    }

    private static void combine(Operation operation, Slice result, Slice source) {
        int length = source.length();
        int at = 0;
        for (; at <= length - Long.BYTES; at += Long.BYTES) {
            result.putLong(at, operation.apply(result.getLong(at), source.getLong(at)));
        }
        for (; at < length; at++) {
            result.put(at, (int) operation.apply(result.get(at), source.get(at)));
        }
        if (operation == Operation.AND || operation == Operation.ANDOR || operation == Operation.DIFF) {
            result.fill(length, result.length() - length, 0);
        }
    }

    /** Clears the bits that several sources have. */
    private static void clearShared(Slice result, List<Slice> sources, Progress progress) {
        for (int at = 0; at < result.length(); at++) {
            int seen = 0;
            int shared = 0;
            for (Slice source : sources) {
                int bits = at < source.length() ? source.get(at) : 0;
                shared |= seen & bits;
                seen |= bits;
            }
            result.put(at, result.get(at) & ~shared);
            progress.step();
        }
    }
}
