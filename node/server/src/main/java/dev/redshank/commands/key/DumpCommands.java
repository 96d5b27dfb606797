package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import java.util.function.BiConsumer;

/** DUMP and RESTORE. */
public final class DumpCommands {
    private static final int ABSENT = -1;

    private record Options(boolean replaces, boolean absoluteTime, long idleSeconds, int frequency) {}

    private final BiConsumer<Value, Buffer> serialiser;
    private final RestorePayloads payloads;

    public DumpCommands(BiConsumer<Value, Buffer> serialiser, RestorePayloads payloads) {
        this.serialiser = serialiser;
        this.payloads = payloads;
    }

    public void register(CommandTable table) {
        CommandGroup group = table.group("generic", Category.KEYSPACE);
        group.add("dump", 2, this::dump)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .tips("nondeterministic_output")
                .doc("2.6.0", "Serialises a value.", "key");
        addRestore(group, "restore", "2.6.0");
        addRestore(table.group("server", Category.KEYSPACE), "restore-asking", "3.0.0")
                .flags(Flag.ASKING);
    }

    private Command addRestore(CommandGroup group, String name, String since) {
        return group.add(name, -4, this::restore)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .acl(Category.DANGEROUS)
                .key(1, KeyUse.OVERWRITE)
                .doc(
                        since,
                        "Makes a key from what DUMP gave.",
                        "key ttl:int serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds:int] [FREQ frequency:int]");
    }

    private void dump(Call call) {
        Value value = call.db().lookupForRead(call.arg(1));
        if (value == null) {
            call.reply().nil();
            return;
        }
        try (Buffer payload = new Buffer(call.keyspace().storage().allocator())) {
            serialiser.accept(value, payload);
            call.reply().bulk(payload.contents());
        }
    }

    private void restore(Call call) {
        Options options = parseOptions(call);
        Database db = call.db();
        Slice key = call.arg(1);
        Value found = db.lookupForWrite(key);
        if (found != null && !options.replaces()) {
            throw new ErrorReply("BUSYKEY Target key name already exists.");
        }
        long ttl = call.longArg(2);
        if (ttl < 0) {
            throw ErrorReply.err("Invalid TTL value, must be >= 0");
        }
        Value value = payloads.valueOf(call);
        long expiresAt = ttl == 0
                ? Database.NO_EXPIRY
                : (options.absoluteTime() ? ExpiryUnit.PXAT : ExpiryUnit.PX).time(call, 2);
        if (ttl == 0 || !call.hasPassed(expiresAt)) {
            install(call, value, expiresAt, options);
        } else if (found != null) {
            ExpiryCommands.applyExpiry(call, found, expiresAt);
        }
        call.reply().ok();
    }

    private static void install(Call call, Value value, long expiresAt, Options options) {
        value.setExpiry(expiresAt);
        call.db().installAsNew(value, () -> call.db().changed(call.arg(1), EventClass.GENERIC, "restore"));
        if (options.idleSeconds() != ABSENT) {
            call.keyspace().accessClock().setIdleSeconds(value, options.idleSeconds());
        } else if (options.frequency() != ABSENT) {
            call.keyspace().accessClock().setFrequency(value, options.frequency());
        }
        if (expiresAt != Database.NO_EXPIRY && !options.absoluteTime()) {
            Effect effect = call.effect("RESTORE").add(call.arg(1)).add(expiresAt);
            for (int i = 3; i < call.count(); i++) {
                effect.add(call.arg(i));
            }
            effect.add("ABSTTL").log();
        }
    }

    private static Options parseOptions(Call call) {
        boolean replaces = false;
        boolean absoluteTime = false;
        long idleSeconds = ABSENT;
        long frequency = ABSENT;
        for (int i = 4; i < call.count(); i++) {
            if (call.is(i, "replace")) {
                replaces = true;
            } else if (call.is(i, "absttl")) {
                absoluteTime = true;
            } else if (call.is(i, "idletime") && frequency == ABSENT) {
                idleSeconds = within(call, call.valueAt(++i), Long.MAX_VALUE, "Invalid IDLETIME value, must be >= 0");
            } else if (call.is(i, "freq") && idleSeconds == ABSENT) {
                frequency = within(call, call.valueAt(++i), 255, "Invalid FREQ value, must be >= 0 and <= 255");
            } else {
                throw ErrorReply.syntax();
            }
        }
        return new Options(replaces, absoluteTime, idleSeconds, (int) frequency);
    }

    private static long within(Call call, int index, long max, String message) {
        long value = call.longArg(index);
        if (value < 0 || value > max) {
            throw ErrorReply.err(message);
        }
        return value;
    }
}
