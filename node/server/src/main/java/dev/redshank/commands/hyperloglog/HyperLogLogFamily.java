package dev.redshank.commands.hyperloglog;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The HyperLogLog commands. */
public final class HyperLogLogFamily {
    /** PFCOUNT's key is read and written, because the command may cache the count in the string. */
    private static final KeyUse COUNTED = KeyUse.of("RW access");

    private HyperLogLogFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("hyperloglog", Category.HYPERLOGLOG);
        group.add("pfadd", -2, HyperLogLogFamily::pfadd)
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.INSERT)
                .doc("2.8.9", "Shows elements to a HyperLogLog.", "key [element ...]");
        group.add("pfcount", -2, call -> call.reply().integer(call.count() == 2 ? countOne(call) : countUnion(call)))
                .flags(Flag.READONLY, Flag.MAY_REPLICATE)
                .keys(1, -1, 1, COUNTED)
                .doc("2.8.9", "Estimates how many different elements HyperLogLogs have seen.", "key ...");
        group.add("pfmerge", -2, HyperLogLogFamily::pfmerge)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.of("RW access insert"))
                .keys(2, -1, 1, KeyUse.READ)
                .doc("2.8.9", "Merges HyperLogLogs into the first.", "destkey [sourcekey ...]");
        group.add("pfdebug", 3, HyperLogLogFamily::pfdebug)
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.ADMIN)
                .key(2, COUNTED)
                .doc("2.8.9", "Shows or changes a HyperLogLog's encoding.", "subcommand key");
        group.add("pfselftest", 1, SelfTest::run)
                .flags(Flag.ADMIN)
                .doc("2.8.9", "Checks the HyperLogLog encodings and the estimate's accuracy.", "");
    }

    private static void pfadd(Call call) {
        Value found = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        HyperLogLog sketch = orNew(call, found);
        if (call.count() > 3) {
            // The registers are checked first, because damage found after the first element would leave the command
            // half done.
            sketch.verify();
        }
        boolean changed = found == null;
        for (int i = 2; i < call.count(); i++) {
            changed |= sketch.add(call.arg(i));
        }
        if (changed) {
            reportChange(call, sketch);
        }
        call.reply().oneOrZero(changed);
    }

    private static long countOne(Call call) {
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        if (value == null) {
            return 0;
        }
        HyperLogLog sketch = new HyperLogLog(value);
        if (sketch.cachedCount() < 0) {
            sketch.cacheCount(sketch.estimate());
            reportQuietChange(call, 1);
        }
        return sketch.cachedCount();
    }

    private static long countUnion(Call call) {
        byte[] union = new byte[HyperLogLog.REGISTERS];
        mergeKeysInto(call, union);
        return Estimator.estimate(union);
    }

    private static void pfmerge(Call call) {
        byte[] union = new byte[HyperLogLog.REGISTERS];
        boolean anyDense = mergeKeysInto(call, union);
        HyperLogLog target = orNew(call, call.db().lookupForWrite(call.arg(1), StringType.DEFINITION));
        if (anyDense) {
            target.makeDense();
        }
        for (int i = 0; i < union.length; i++) {
            if (union[i] > 0) {
                target.raise(i, union[i]);
            }
        }
        reportChange(call, target);
        call.reply().ok();
    }

    /** Merges the keys' registers into the union, and returns whether any of the keys is dense. */
    private static boolean mergeKeysInto(Call call, byte[] union) {
        boolean anyDense = false;
        for (int i = 1; i < call.count(); i++) {
            long scope = call.keyspace().openScope();
            Value value = call.db().lookupForRead(call.arg(i), StringType.DEFINITION);
            if (value != null) {
                HyperLogLog sketch = new HyperLogLog(value);
                sketch.mergeInto(union);
                anyDense |= sketch.isDense();
            }
            call.keyspace().closeScope(scope);
        }
        return anyDense;
    }

    private static void pfdebug(Call call) {
        Value value = call.db().lookupForWrite(call.arg(2), StringType.DEFINITION);
        if (value == null) {
            throw ErrorReply.err("The specified key does not exist");
        }
        HyperLogLog sketch = new HyperLogLog(value);
        boolean wasDense = sketch.isDense();
        switch (call.keyword(1)) {
            case "encoding" -> call.reply().simple(wasDense ? "dense" : "sparse");
            case "decode" -> call.reply().bulk(sketch.describeRuns());
            case "todense" -> call.reply().oneOrZero(sketch.makeDense());
            case "getreg" -> {
                sketch.makeDense();
                call.reply().array(HyperLogLog.REGISTERS);
                for (byte register : sketch.registers()) {
                    call.reply().integer(register);
                }
            }
            default -> throw ErrorReply.err("Unknown PFDEBUG subcommand '" + Text.truncate(call.text(1), 128) + "'");
        }
        if (sketch.isDense() != wasDense) {
            reportQuietChange(call, 2);
        }
    }

    private static HyperLogLog orNew(Call call, @Nullable Value found) {
        return found == null
                ? HyperLogLog.create(call.db().create(call.arg(1), StringType.DEFINITION, 0))
                : new HyperLogLog(found);
    }

    private static void reportChange(Call call, HyperLogLog sketch) {
        sketch.markCacheStale();
        call.db().changed(call.arg(1), EventClass.STRING, "pfadd");
    }

    /**
     * Reports a change of the bytes that left their meaning alone. The command is logged and WATCH hears of it, but no
     * notification is sent.
     */
    private static void reportQuietChange(Call call, int keyIndex) {
        Slice[] arguments =
                IntStream.rangeClosed(1, keyIndex).mapToObj(call::arg).toArray(Slice[]::new);
        call.db().changedByNode(call.arg(keyIndex), call.text(0), arguments);
    }
}
