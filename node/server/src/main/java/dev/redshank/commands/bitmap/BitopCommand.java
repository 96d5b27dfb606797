package dev.redshank.commands.bitmap;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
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
        NOT;

        long apply(long soFar, long next) {
            return switch (this) {
                case AND -> soFar & next;
                case OR -> soFar | next;
                case XOR, NOT -> soFar ^ next;
            };
        }
    }

    private BitopCommand() {}

    static void register(CommandGroup group) {
        group.add("bitop", -4, BitopCommand::bitop)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(DESTINATION, KeyUse.OVERWRITE)
                .keys(FIRST_SOURCE, -1, 1, KeyUse.READ)
                .doc("2.6.0", "Stores a bitwise combination of strings.", "(AND | OR | XOR | NOT) destkey key ...");
    }

    private static void bitop(Call call) {
        Operation operation = Stream.of(Operation.values())
                .filter(candidate -> call.is(1, candidate.name()))
                .findFirst()
                .orElseThrow(ErrorReply::syntax);
        if (operation == Operation.NOT && call.count() != FIRST_SOURCE + 1) {
            throw ErrorReply.err("BITOP NOT must be called with a single source key.");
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
        for (Slice source : sources) {
            combine(operation, result.payload(), source);
            result.storage().progress().report();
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
        if (operation == Operation.AND) {
            result.fill(length, result.length() - length, 0);
        }
    }
}
