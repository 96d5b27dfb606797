package dev.redshank.feature.cluster;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.config.Values;
import dev.redshank.engine.Call;
import dev.redshank.feature.diagnostics.SlotStatistics;
import dev.redshank.feature.slotmigration.MigrateSlots;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;

/** CLUSTER SLOT-STATS, for the slots of this node's shard. */
final class SlotStatsCommand {
    private final SlotStatistics statistics;

    SlotStatsCommand(SlotStatistics statistics) {
        this.statistics = statistics;
    }

    void register(ClusterTable table) {
        table.report("slot-stats", -4, this::run)
                .tips("request_policy:all_shards")
                .doc(
                        "8.2.0",
                        "Shows the keys and the load of slots.",
                        "(SLOTSRANGE start-slot:int end-slot:int|ORDERBY metric [LIMIT limit:int] [ASC|DESC])");
    }

    private void run(Call call, RunningCluster cluster) {
        Map<String, IntToLongFunction> metrics = new LinkedHashMap<>();
        metrics.put("key-count", call.keyspace()::keysInSlot);
        if (statistics.isEnabled()) {
            Stream.of(SlotStatistics.Metric.values())
                    .forEach(metric -> metrics.put(Values.nameOf(metric), slot -> statistics.get(slot, metric)));
        }
        SlotSet ours = cluster.shardSlots();
        List<Integer> slots;
        if (call.is(2, "slotsrange") && call.count() == 5) {
            slots = ours.intersection(range(call)).stream().boxed().toList();
        } else if (call.is(2, "orderby")) {
            slots = ordered(call, ours, metrics);
        } else {
            throw call.subcommandSyntax();
        }
        ReplyWriter reply = call.reply();
        reply.array(slots.size());
        for (int slot : slots) {
            reply.array(2);
            reply.integer(slot);
            reply.map(metrics.size());
            metrics.forEach((name, metric) -> {
                reply.bulk(name);
                reply.integer(metric.applyAsLong(slot));
            });
        }
    }

    private static SlotSet range(Call call) {
        int first = MigrateSlots.slot(call, 3);
        int last = MigrateSlots.slot(call, 4);
        if (first > last) {
            throw ErrorReply.err("Start slot number " + first + " is greater than end slot number " + last);
        }
        return SlotSet.range(first, last);
    }

    private static List<Integer> ordered(Call call, SlotSet slots, Map<String, IntToLongFunction> metrics) {
        IntToLongFunction metric = metrics.get(call.keyword(3));
        if (metric == null) {
            throw ErrorReply.err("Unrecognized sort metric for ORDERBY.");
        }
        long limit = 0;
        int sign = 0;
        for (int i = 4; i < call.count(); i++) {
            boolean repeated;
            if (call.is(i, "limit")) {
                repeated = limit != 0;
                limit = call.longArg(
                        call.valueAt(++i),
                        1,
                        SlotSet.SLOT_COUNT,
                        "Limit has to lie in between 1 and 16384 (maximum number of slots).");
            } else if (call.is(i, "asc") || call.is(i, "desc")) {
                repeated = sign != 0;
                sign = call.is(i, "asc") ? 1 : -1;
            } else {
                throw ErrorReply.syntax();
            }
            if (repeated) {
                throw ErrorReply.err("Multiple filters of the same type are disallowed.");
            }
        }
        int direction = sign == 0 ? -1 : sign;
        return slots.stream()
                .boxed()
                .sorted(Comparator.comparingLong(slot -> direction * metric.applyAsLong(slot)))
                .limit(limit == 0 ? SlotSet.SLOT_COUNT : limit)
                .toList();
    }
}
