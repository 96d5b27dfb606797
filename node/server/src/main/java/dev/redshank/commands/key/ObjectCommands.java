package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Value;
import java.util.function.BiConsumer;

/** OBJECT: how a value is kept. */
public final class ObjectCommands {
    private static final String POLICY_NOTE = " Please note that when switching between policies at runtime LRU and LFU"
            + " data will take some time to adjust.";

    private ObjectCommands() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("generic", Category.KEYSPACE);
        group.container("object", "2.2.3", "Tells how a value is kept.");
        add(group, "encoding", (call, value) -> call.reply().bulk(value.encoding()))
                .doc("2.2.3", "Names a value's encoding.", "key");
        add(group, "refcount", (call, _) -> call.reply().integer(1))
                .doc("2.2.3", "Counts the references to a value. Values are never shared.", "key");
        add(group, "idletime", ObjectCommands::idletime).doc("2.2.3", "Gives the seconds since a key was used.", "key");
        add(group, "freq", ObjectCommands::freq).doc("4.0.0", "Gives a key's logarithmic use counter.", "key");
    }

    private static Command add(CommandGroup group, String name, BiConsumer<Call, Value> report) {
        Command.Handler handler = call -> {
            Value value = call.db().lookupNoTouch(call.arg(2));
            if (value == null) {
                call.reply().nil();
            } else {
                report.accept(call, value);
            }
        };
        return group.add("object|" + name, 3, handler)
                .flags(Flag.READONLY)
                .key(2, KeyUse.INSPECT)
                .tips("nondeterministic_output");
    }

    private static void idletime(Call call, Value value) {
        if (call.storeSettings().evictionPolicy.get().countsFrequency()) {
            throw ErrorReply.err("An LFU maxmemory policy is selected, idle time not tracked." + POLICY_NOTE);
        }
        call.reply().integer(call.keyspace().accessClock().idleSeconds(value));
    }

    private static void freq(Call call, Value value) {
        if (!call.storeSettings().evictionPolicy.get().countsFrequency()) {
            throw ErrorReply.err(
                    "An LFU maxmemory policy is not selected, access frequency not tracked." + POLICY_NOTE);
        }
        call.reply().integer(call.keyspace().accessClock().frequency(value));
    }
}
