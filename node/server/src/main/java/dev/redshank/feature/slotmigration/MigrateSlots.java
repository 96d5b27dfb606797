package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.cluster.migration.MoveSource;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** The arguments of CLUSTER MIGRATESLOTS and the reply of CLUSTER GETSLOTMIGRATIONS, as in Valkey 9. */
public final class MigrateSlots {
    private MigrateSlots() {}

    public static List<MoveSource.Request> parse(Call call) {
        List<MoveSource.Request> orders = new ArrayList<>();
        BitSet ordered = new BitSet();
        for (int at = 2; at < call.count(); at += 2) {
            // The atomic reshard of valkey-cli 9.1 sends this word with a NUL at its end.
            if (!call.is(at, "slotsrange") && !call.text(at).equalsIgnoreCase("slotsrange\0")) {
                throw ErrorReply.syntax();
            }
            at++;

            List<SlotSet.Range> ranges = new ArrayList<>();
            BitSet slots = new BitSet();
            for (; at < call.count() && Decimal.isLong(call.arg(at)); at += 2) {
                addRange(range(call, at), ranges, slots);
            }
            if (ranges.isEmpty()) {
                throw ErrorReply.err("No slot ranges specified");
            }
            if (ordered.intersects(slots)) {
                throw ErrorReply.err("Slot ranges in migrations overlap");
            }
            if (at + 1 >= call.count() || !call.is(at, "node")) {
                throw ErrorReply.syntax();
            }
            ordered.or(slots);
            orders.add(new MoveSource.Request(SlotSet.copyOf(slots), Text.truncate(call.text(at + 1), 128)));
        }
        return orders;
    }

    private static SlotSet.Range range(Call call, int at) {
        int first = slot(call, at);
        if (at + 1 == call.count()) {
            throw ErrorReply.err("No end slot for final slot range");
        }
        int last = slot(call, at + 1);
        if (first > last) {
            throw ErrorReply.err("Start slot number " + first + " is greater than end slot number " + last + ".");
        }
        return new SlotSet.Range(first, last);
    }

    public static int slot(Call call, int index) {
        return (int) call.longArg(index, 0, SlotSet.SLOT_COUNT - 1, "Invalid or out of range slot");
    }

    private static void addRange(SlotSet.Range range, List<SlotSet.Range> ranges, BitSet slots) {
        int repeated = slots.nextSetBit(range.first());
        if (repeated >= 0 && repeated <= range.last()) {
            SlotSet.Range earlier = ranges.stream()
                    .filter(other -> other.first() <= range.last() && other.last() >= range.first())
                    .findFirst()
                    .orElseThrow();
            throw ErrorReply.err("Slot range " + text(range) + " overlaps with previous range " + text(earlier) + ".");
        }
        ranges.add(range);
        slots.set(range.first(), range.last() + 1);
    }

    /** {@code unixOffsetMs} turns the protocol's times into Unix time. */
    public static void report(Call call, AtomicMoves moves, long unixOffsetMs) {
        List<MoveJob> jobs = moves.moves().jobs().newestFirst();
        call.reply().array(jobs.size());
        for (MoveJob job : jobs) {
            long changedAtMs = job.changedAtMs() + unixOffsetMs;
            OptionalLong silenceMs = moves.silenceMs(job);
            Map<String, Object> fields = new LinkedHashMap<>();
            fields.put("name", job.move().id().text());
            fields.put("operation", job.move().isExport() ? "EXPORT" : "IMPORT");
            fields.put(
                    "slot_ranges",
                    job.move().slots().ranges().stream().map(MigrateSlots::text).collect(Collectors.joining(" ")));
            fields.put("target_node", job.target().text());
            fields.put("source_node", job.source().text());
            fields.put("create_time", (job.createdAtMs() + unixOffsetMs) / 1000);
            fields.put("last_update_time", changedAtMs / 1000);
            fields.put(
                    "last_ack_time",
                    (silenceMs.isPresent() ? call.nowMs() - silenceMs.getAsLong() : changedAtMs) / 1000);
            fields.put("state", job.state().label());
            fields.put("message", job.message());
            // Nothing forks, so no page is ever copied on write.
            fields.put("cow_size", 0L);
            fields.put("remaining_repl_size", moves.queuedBytes(job));
            ReplyTree.write(call.reply(), fields);
        }
    }

    private static String text(SlotSet.Range range) {
        return range.first() + "-" + range.last();
    }
}
