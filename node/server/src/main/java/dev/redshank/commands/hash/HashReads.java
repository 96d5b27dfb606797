package dev.redshank.commands.hash;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.commands.key.ScanOptions;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.Sampling;
import dev.redshank.type.hash.HashValue;
import org.jspecify.annotations.Nullable;

/** Reading hashes. */
final class HashReads {
    private HashReads() {}

    static void register(CommandGroup group) {
        fast(group.add("hget", 3, call -> call.reply().bulkOrNil(namedValue(call))), KeyUse.READ)
                .doc("2.0.0", "Reads a field.", "key field");
        fast(group.add("hmget", -3, HashReads::hmget), KeyUse.READ)
                .doc("2.0.0", "Reads several fields.", "key field ...");
        fast(group.add("hexists", 3, call -> call.reply().oneOrZero(namedValue(call) != null)), KeyUse.INSPECT)
                .doc("2.0.0", "Tells whether a hash has a field.", "key field");
        fast(group.add("hstrlen", 3, HashReads::hstrlen), KeyUse.INSPECT)
                .doc("3.2.0", "Gives the length of a field's value in bytes.", "key field");
        fast(group.add("hlen", 2, call -> call.reply().integer(size(Hashes.read(call)))), KeyUse.INSPECT)
                .doc("2.0.0", "Counts a hash's fields.", "key");
        listing(group.add("hkeys", 2, call -> list(call, true, false))).doc("2.0.0", "Lists a hash's fields.", "key");
        listing(group.add("hvals", 2, call -> list(call, false, true))).doc("2.0.0", "Lists a hash's values.", "key");
        listing(group.add("hgetall", 2, call -> list(call, true, true))).doc("2.0.0", "Reads a whole hash.", "key");
        group.add("hrandfield", -2, HashReads::hrandfield)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .tips("nondeterministic_output")
                .doc("6.2.0", "Gives fields at random.", "key [count:int [WITHVALUES]]");
        group.add("hscan", -3, HashReads::hscan)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .tips("nondeterministic_output")
                .doc(
                        "2.8.0",
                        "Lists a hash's fields and values a page at a time.",
                        "key cursor:int [MATCH pattern] [COUNT count:int] [NOVALUES]");
    }

    private static Command fast(Command command, KeyUse use) {
        return command.flags(Flag.READONLY, Flag.FAST).key(1, use);
    }

    private static Command listing(Command command) {
        return command.flags(Flag.READONLY).key(1, KeyUse.READ).tips("nondeterministic_output_order");
    }

    private static int size(@Nullable HashValue hash) {
        return hash == null ? 0 : hash.size();
    }

    private static @Nullable Slice namedValue(Call call) {
        return Hashes.get(Hashes.read(call), call.arg(2));
    }

    private static void hmget(Call call) {
        HashValue hash = Hashes.read(call);
        call.reply().array(call.count() - 2L);
        for (int i = 2; i < call.count(); i++) {
            call.reply().bulkOrNil(Hashes.get(hash, call.arg(i)));
        }
    }

    private static void hstrlen(Call call) {
        Slice value = namedValue(call);
        call.reply().integer(value == null ? 0 : value.length());
    }

    private static void list(Call call, boolean fields, boolean values) {
        HashValue hash = Hashes.read(call);
        ReplyWriter reply = call.reply();
        if (fields && values) {
            reply.map(size(hash));
        } else {
            reply.array(size(hash));
        }
        if (hash != null) {
            hash.forEach(() -> writeSelected(reply, hash, fields, values));
        }
    }

    private static void writeSelected(ReplyWriter reply, HashValue hash, boolean field, boolean value) {
        if (field) {
            reply.bulk(hash.field());
        }
        if (value) {
            reply.bulk(hash.value());
        }
    }

    private static void hrandfield(Call call) {
        if (call.count() > 2) {
            randomFields(call);
            return;
        }
        HashValue hash = Hashes.read(call);
        if (hash == null || hash.size() == 0) {
            call.reply().nil();
        } else {
            hash.sample(1, () -> call.reply().bulk(hash.field()));
        }
    }

    private static void randomFields(Call call) {
        long count = call.longArg(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        boolean withValues = call.is(3, "WITHVALUES");
        if (call.count() > (withValues ? 4 : 3)) {
            throw ErrorReply.syntax();
        }
        if (withValues && Math.abs(count) > Long.MAX_VALUE / 2) {
            throw ErrorReply.err("value is out of range");
        }
        HashValue hash = Hashes.read(call);
        ReplyWriter reply = call.reply();
        int size = size(hash);
        if (hash == null || size == 0) {
            reply.array(0);
            return;
        }
        boolean nested = withValues && reply.isResp3();
        reply.array(Sampling.picks(size, count) * (withValues && !nested ? 2 : 1));
        hash.sample(count, () -> {
            if (nested) {
                reply.array(2);
            }
            writeSelected(reply, hash, true, withValues);
        });
    }

    private static void hscan(Call call) {
        long cursor = ScanOptions.cursor(call, 2);
        HashValue hash = Hashes.read(call);
        ElementCommands.scan(call, cursor, "novalues", hash == null ? null : page -> scan(hash, page));
    }

    private static long scan(HashValue hash, ElementCommands.Page page) {
        return hash.scan(page.cursor(), page.options().count(), () -> {
            if (page.options().matches(hash.field())) {
                page.reply(hash.field());
                if (!page.options().noValues()) {
                    page.reply(hash.value());
                }
            }
        });
    }
}
