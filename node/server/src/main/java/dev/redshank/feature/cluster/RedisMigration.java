package dev.redshank.feature.cluster;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ErrorReply;
import java.util.function.Supplier;

/** The commands of Redis 8's atomic slot migration. This node takes no part in one, but follows a primary that does. */
final class RedisMigration {
    private RedisMigration() {}

    static void register(ClusterTable table, CommandGroup group, Supplier<RunningCluster> cluster) {
        table.change("migration", -4, (_, _) -> {
                    throw ErrorReply.err(
                            "Redshank does not speak Redis's atomic slot migration. Move slots to or from Redis key by key, with CLUSTER SETSLOT and MIGRATE, and between Redshank nodes with CLUSTER MIGRATESLOTS");
                })
                .doc(
                        "8.4.0",
                        "Is refused: see CLUSTER MIGRATESLOTS.",
                        "(IMPORT (start-slot:int end-slot:int ...)|CANCEL (ID task-id|ALL)|STATUS (ID task-id|ALL))");
        group.add("trimslots", -5, call -> trim(call, cluster))
                .flags(Flag.WRITE)
                .acl(Category.DANGEROUS)
                .doc(
                        "8.4.0",
                        "Deletes the keys of slots that this node does not serve.",
                        "RANGES numranges:int (start-slot:int end-slot:int ...)");
    }

    private static void trim(Call call, Supplier<RunningCluster> cluster) {
        SlotSet served =
                call.client().mustBeObeyed() ? SlotSet.NONE : cluster.get().shardSlots();
        if (!call.is(1, "ranges")) {
            throw ErrorReply.err("missing ranges argument");
        }
        if (call.count() % 2 == 0 || call.longArg(2) != (call.count() - 3) / 2) {
            throw ErrorReply.err("invalid number of ranges");
        }
        SlotSet slots = SlotCommands.slots(call, 3, 2);
        if (slots.intersects(served)) {
            throw ErrorReply.err(
                    "the slot " + slots.intersection(served).ranges().getFirst().first() + " is served by this node");
        }
        FlushSlotCommand.flush(call, slots, call.storeSettings().lazyUserFlush.get());
    }
}
