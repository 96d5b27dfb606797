package dev.redshank.feature.cluster;

import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.migration.MoveSource;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.slots.SlotAdmin;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.slotmigration.MigrateSlots;
import dev.redshank.feature.slotmigration.SyncSlots;
import dev.redshank.log.Log;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.KeyScan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** The CLUSTER subcommands about slots and their keys. */
final class SlotCommands {
    private static final String RANGES = "(start-slot:int end-slot:int ...)";

    private final Runnable onRecordChanged;
    private final Replication replication;
    private final Log log;

    SlotCommands(Runnable onRecordChanged, Replication replication, Log log) {
        this.onRecordChanged = onRecordChanged;
        this.replication = replication;
        this.log = log;
    }

    void register(ClusterTable table) {
        table.change("addslots", -3, (call, cluster) -> add(call, cluster, slots(call, 2, 1)))
                .doc("3.0.0", "Assigns free slots to this node.", "(slot:int ...)");
        table.change("addslotsrange", -4, (call, cluster) -> add(call, cluster, slots(call, 2, 2)))
                .doc("7.0.0", "Assigns ranges of free slots to this node.", RANGES);
        table.change("delslots", -3, (call, cluster) -> delete(call, cluster, slots(call, 2, 1)))
                .doc("3.0.0", "Makes this node forget who owns these slots.", "(slot:int ...)");
        table.change("delslotsrange", -4, (call, cluster) -> delete(call, cluster, slots(call, 2, 2)))
                .doc("7.0.0", "Makes this node forget who owns these ranges of slots.", RANGES);
        table.change(
                        "flushslots",
                        2,
                        (call, cluster) ->
                                cluster.administer(call, admin -> admin.slots().flush()))
                .doc("3.0.0", "Gives up all of this node's slots.", "");
        table.write("flushslot", -3, FlushSlotCommand::run)
                .acl(Category.KEYSPACE)
                .doc("9.0.0", "Deletes every key of a slot.", "slot:int [ASYNC|SYNC]");
        table.change("setslot", -4, this::setSlot)
                .doc(
                        "3.0.0",
                        "Opens, finishes or abandons the move of a slot.",
                        "slot:int (IMPORTING node-id|MIGRATING node-id|NODE node-id|STABLE) [TIMEOUT timeout:int]");
        table.change("migrateslots", -4, SlotCommands::migrateSlots)
                .doc(
                        "7.2.0",
                        "Starts to move slots to other nodes, each group at one stroke.",
                        "(SLOTSRANGE (start-slot:int end-slot:int ...) NODE node-id ...)");
        table.change(
                        "getslotmigrations",
                        2,
                        (call, cluster) -> MigrateSlots.report(
                                call, cluster.moves(), cluster.localState().unixOffsetMs()))
                .doc("7.2.0", "Lists this node's running and recent atomic slot migrations.", "");
        table.change(
                        "cancelslotmigrations",
                        2,
                        (call, cluster) -> cluster.administer(
                                call, admin -> admin.moves().source().cancel()))
                .doc("7.2.0", "Cancels the atomic migrations of slots away from this node.", "");
        table.addForLog(
                        "syncslots",
                        -3,
                        (call, cluster) ->
                                SyncSlots.run(call, () -> cluster.get().moves(), onRecordChanged))
                .doc("7.2.0", "Carries atomic slot migration between nodes. Not for clients.", "(argument ...)");
        table.add("keyslot", 3, (call, _) -> call.reply().integer(call.arg(2).slot()))
                .doc("3.0.0", "Returns the slot of a key.", "name");
        table.add("countkeysinslot", 3, SlotCommands::countKeys)
                .flags(Flag.SHOWS_DATA)
                .doc("3.0.0", "Returns how many keys of a slot this node holds.", "slot:int");
        table.add("getkeysinslot", 4, SlotCommands::getKeys)
                .flags(Flag.SHOWS_DATA)
                .tips("nondeterministic_output")
                .doc("3.0.0", "Returns keys of a slot that this node holds.", "slot:int count:int");
    }

    private static void add(Call call, RunningCluster cluster, SlotSet slots) {
        reclaim(cluster, slots);
        cluster.administer(call, admin -> admin.slots().add(slots));
    }

    private static void delete(Call call, RunningCluster cluster, SlotSet slots) {
        reclaim(cluster, slots);
        cluster.administer(call, admin -> admin.slots().delete(slots));
    }

    /** Reclaiming deletes stale keys, which must wait while a restarted primary's offset is compared with others. */
    private static void reclaim(RunningCluster cluster, SlotSet slots) {
        ClusterProtocol protocol = cluster.protocol();
        if ((protocol.isRecovering() || protocol.leadership().isWaitingToLead())
                && slots.intersects(
                        SlotSet.copyOf(cluster.topology().slots().migratedAway().stale()))) {
            throw new ErrorReply("TRYAGAIN This node has restarted, and cannot yet delete its old keys of the slot");
        }
        cluster.reclaim(slots);
    }

    /** Reads single slots (one word each) or ranges (two). */
    static SlotSet slots(Call call, int from, int wordsEach) {
        if ((call.count() - from) % wordsEach != 0) {
            throw call.wrongArity();
        }
        BitSet slots = new BitSet();
        for (int i = from; i < call.count(); i += wordsEach) {
            int first = MigrateSlots.slot(call, i);
            int last = MigrateSlots.slot(call, i + wordsEach - 1);
            if (first > last) {
                throw ErrorReply.err("start slot number " + first + " is greater than end slot number " + last);
            }
            int repeated = slots.nextSetBit(first);
            if (repeated >= 0 && repeated <= last) {
                throw ErrorReply.err("Slot " + repeated + " specified multiple times");
            }
            slots.set(first, last + 1);
        }
        return SlotSet.copyOf(slots);
    }

    private void setSlot(Call call, RunningCluster cluster) {
        if (!cluster.topology().myself().isPrimary() && !call.client().mustBeObeyed()) {
            throw ErrorReply.err("Please use SETSLOT only with masters.");
        }
        int slot = MigrateSlots.slot(call, 2);
        Consumer<SlotAdmin> step = setSlotStep(call, slot);
        reclaim(cluster, SlotSet.range(slot, slot));
        cluster.administer(call, admin -> {
            if (call.client().mustBeObeyed()) {
                followPrimary(() -> step.accept(admin.slots()));
            } else {
                step.accept(admin.slots());
                tellReplicas(call, cluster.topology());
            }
        });
        cluster.slotStates().sendNow();
    }

    /** The bus can be ahead of the stream, so a step may no longer apply. That is no sign of diverging data. */
    private void followPrimary(Runnable step) {
        try {
            step.run();
        } catch (RefusedException e) {
            log.verbose("Skipping the primary's SETSLOT: " + e.reason());
        }
    }

    private static Consumer<SlotAdmin> setSlotStep(Call call, int slot) {
        // Valkey's TIMEOUT bounds a wait for replicas. Here they get the step in order with the keys.
        boolean timed = call.count() > 5 && call.is(call.count() - 2, "timeout");
        if (timed) {
            long _ = call.timeoutInMs(call.count() - 1);
        }
        return switch (call.keyword(3) + "/" + (call.count() - (timed ? 2 : 0))) {
            case "migrating/5" -> slots -> slots.startMigrating(slot, call.text(4));
            case "importing/5" -> slots -> slots.startImporting(slot, call.text(4));
            case "node/5" -> slots -> slots.assign(slot, call.text(4));
            case "stable/4" -> slots -> slots.stabilize(slot);
            default -> throw ErrorReply.err("Invalid CLUSTER SETSLOT action or number of arguments. Try CLUSTER HELP");
        };
    }

    /**
     * Earlier releases learn of open moves only this way, and every replica learns the new owner. A Redis replica would
     * refuse the command, and log each one as critical.
     */
    private void tellReplicas(Call call, Topology topology) {
        if (topology.replicasOf(topology.myself()).stream()
                .allMatch(replica -> replica.contact().isRedshank || replica.isFailedOrSuspected())) {
            List<String> words = new ArrayList<>(List.of("CLUSTER"));
            words.addAll(call.texts(1).subList(0, call.is(3, "stable") ? 3 : 4));
            replication.sendToReplicas(words.toArray(String[]::new));
        }
    }

    private static void migrateSlots(Call call, RunningCluster cluster) {
        SyncSlots.requireOneDatabase(call);
        List<MoveSource.Request> orders = MigrateSlots.parse(call);
        cluster.administer(call, admin -> admin.moves().source().start(orders));
    }

    private static void countKeys(Call call, RunningCluster cluster) {
        long slot = call.longArg(2);
        if (!isSlot(slot)) {
            throw ErrorReply.err("Invalid slot");
        }
        call.reply().integer(visibleKeys(call, (int) slot));
    }

    private static void getKeys(Call call, RunningCluster cluster) {
        long slot = call.longArg(2);
        long wanted = call.longArg(3);
        if (!isSlot(slot) || wanted < 0) {
            throw ErrorReply.err("Invalid slot or number of keys");
        }
        long count = Math.min(wanted, visibleKeys(call, (int) slot));
        long[] left = {count};
        call.reply().array(count);
        KeyScan.slot(call.db(), (int) slot, count, value -> {
            if (left[0]-- > 0) {
                call.reply().bulk(value.key());
            }
        });
    }

    private static long visibleKeys(Call call, int slot) {
        return call.db().isHidden(slot) ? 0 : call.db().keysInSlot(slot);
    }

    private static boolean isSlot(long number) {
        return number >= 0 && number < SlotSet.SLOT_COUNT;
    }
}
