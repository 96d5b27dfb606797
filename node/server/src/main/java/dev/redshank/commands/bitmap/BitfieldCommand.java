package dev.redshank.commands.bitmap;

import static java.util.Objects.requireNonNull;

import dev.redshank.commands.string.StringCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** BITFIELD and BITFIELD_RO. */
final class BitfieldCommand {
    private static final String FIELD = "encoding offset:int";

    private enum Verb {
        GET,
        SET,
        INCRBY
    }

    private enum Overflow {
        WRAP,
        SAT,
        FAIL
    }

    private record Step(Verb verb, BitField field, long operand, Overflow overflow) {}

    private BitfieldCommand() {}

    static void register(CommandGroup group) {
        group.add("bitfield", -2, call -> run(call, true))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.of("RW access update variable_flags"))
                .findKeysWith((request, keys) ->
                        keys.add(request.get(1), onlyReads(request) ? KeyUse.READ : KeyUse.READ_AND_UPDATE))
                .doc(
                        "3.2.0",
                        "Reads, writes and increments integers of any width inside a string.",
                        "key [GET " + FIELD + " | [OVERFLOW (WRAP | SAT | FAIL)] (SET " + FIELD + " value:int | INCRBY "
                                + FIELD + " increment:int)] ...");
        group.add("bitfield_ro", -2, call -> run(call, false))
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.READ)
                .doc("6.0.0", "Reads integers of any width inside a string.", "key [GET " + FIELD + "] ...");
    }

    private static boolean onlyReads(Request request) {
        int at = 2;
        while (at < request.count()
                && (request.get(at).is("get") || request.get(at).is("overflow"))) {
            at += request.get(at).is("get") ? 3 : 2;
        }
        return at == request.count();
    }

    private static void run(Call call, boolean mayWrite) {
        List<Step> steps = parse(call);
        long writtenBits = 0;
        for (Step step : steps) {
            if (step.verb() != Verb.GET) {
                writtenBits = Math.max(
                        writtenBits, step.field().offset() + step.field().width());
            }
        }
        if (writtenBits == 0) {
            Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
            perform(call.reply(), steps, value);
            return;
        }
        if (!mayWrite) {
            throw ErrorReply.err("BITFIELD_RO only supports the GET subcommand");
        }
        Value found = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        boolean grows = BitCommands.grows(found, writtenBits);
        Value string = StringCommands.paddedTo(call, found, Bits.bytesFor(writtenBits));
        if (perform(call.reply(), steps, string) || grows) {
            call.db().changed(call.arg(1), EventClass.STRING, "setbit");
        }
    }

    private static List<Step> parse(Call call) {
        List<Step> steps = new ArrayList<>();
        Overflow overflow = Overflow.WRAP;
        for (int i = 2; i < call.count(); i++) {
            if (call.is(i, "overflow")) {
                overflow = named(Overflow.values(), call.arg(call.valueAt(++i)), "Invalid OVERFLOW type specified");
            } else {
                Verb verb = named(Verb.values(), call.arg(i), "syntax error");
                int last = call.valueAt(i + (verb == Verb.GET ? 2 : 3));
                steps.add(new Step(
                        verb, BitField.parse(call, i + 1), verb == Verb.GET ? 0 : call.longArg(last), overflow));
                i = last;
            }
        }
        return steps;
    }

    private static <E extends Enum<E>> E named(E[] choices, Slice name, String error) {
        for (E choice : choices) {
            if (name.is(choice.name())) {
                return choice;
            }
        }
        throw ErrorReply.err(error);
    }

    /** Runs the steps and replies to each. Returns whether any bit changed. */
    private static boolean perform(ReplyWriter reply, List<Step> steps, @Nullable Value string) {
        Slice bytes = string == null ? new Slice() : string.payload();
        reply.array(steps.size());
        boolean changed = false;
        for (Step step : steps) {
            BitField field = step.field();
            long old = field.read(bytes);
            OptionalLong outcome = outcome(step, old);
            if (outcome.isEmpty()) {
                reply.nil();
                continue;
            }
            long value = outcome.getAsLong();
            reply.integer(step.verb() == Verb.INCRBY ? value : old);
            if (value != old) {
                Bits.write(requireNonNull(string), field.offset(), field.width(), value);
                changed = true;
            }
        }
        return changed;
    }

    /** What the field holds after a step, or nothing if the step fails. */
    private static OptionalLong outcome(Step step, long old) {
        BitField field = step.field();
        long base = step.verb() == Verb.SET ? 0 : old;
        long sum = base + step.operand();
        boolean beyondLong = ((base ^ sum) & (step.operand() ^ sum)) < 0;
        if (!beyondLong && sum >= field.min() && sum <= field.max()) {
            return OptionalLong.of(sum);
        }
        // Redis treats a negative number that is SET in an unsigned field as a huge positive one.
        boolean tooHigh = step.operand() > 0 || (step.verb() == Verb.SET && !field.signed());
        return switch (step.overflow()) {
            case WRAP -> OptionalLong.of(field.wrapped(sum));
            case SAT -> OptionalLong.of(tooHigh ? field.max() : field.min());
            case FAIL -> OptionalLong.empty();
        };
    }
}
