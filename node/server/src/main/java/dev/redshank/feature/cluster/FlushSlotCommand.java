package dev.redshank.feature.cluster;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.KeyScan;
import dev.redshank.store.Value;
import java.util.function.Consumer;

/** CLUSTER FLUSHSLOT. It logs the deletion of each key, because Redis lacks the command. */
public final class FlushSlotCommand {
    private FlushSlotCommand() {}

    public static void run(Call call) {
        if (!call.isCluster() && !call.client().mustBeObeyed()) {
            throw ErrorReply.err("This instance has cluster support disabled");
        }
        if (call.count() > 4) {
            throw call.subcommandSyntax();
        }
        int slot = (int) call.longArg(2, 0, SlotSet.SLOT_COUNT - 1, "Invalid or out of range slot");
        flush(call, SlotSet.range(slot, slot), isLazy(call));
    }

    /** Deletes the slots' keys in every database, and answers OK. */
    static void flush(Call call, SlotSet slots, boolean lazily) {
        for (int slot : call.client().mustBeObeyed() ? new int[0] : slots.toArray()) {
            // The keys of a hidden slot belong to a running migration, which would end without the deleted ones.
            if (call.db().isHidden(slot)) {
                throw ErrorReply.err("Slot " + slot + " is being moved");
            }
        }
        for (Database db : call.keyspace().databases()) {
            Consumer<Value> delete = value -> {
                if (slots.contains(value.key().slot())) {
                    Slice key = call.scratch().copy(value.key());
                    db.delete(value, lazily);
                    db.changed(key, EventClass.GENERIC, "del");
                    call.effectIn(db, lazily ? "UNLINK" : "DEL").add(key).log();
                }
            };
            if (call.isCluster()) {
                slots.stream().forEach(slot -> KeyScan.slot(db, slot, Long.MAX_VALUE, delete));
            } else {
                // A standalone node can follow a member of a cluster, or load its AOF, but has no table for each slot.
                KeyScan.all(db, delete);
            }
        }
        call.reply().ok();
    }

    private static boolean isLazy(Call call) {
        if (call.count() == 3) {
            return call.storeSettings().lazyUserFlush.get();
        }
        if (!call.is(3, "async") && !call.is(3, "sync")) {
            throw ErrorReply.syntax();
        }
        return call.is(3, "async");
    }
}
