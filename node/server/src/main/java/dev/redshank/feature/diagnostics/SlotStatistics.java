package dev.redshank.feature.diagnostics;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.config.Setting;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.KeyList;
import java.util.Arrays;

/** Counts the processor time and the traffic of each slot's commands, while cluster-slot-stats-enabled is set. */
public final class SlotStatistics implements Feature {
    /** What is counted. CLUSTER SLOT-STATS has these names. */
    public enum Metric {
        CPU_USEC,
        NETWORK_BYTES_IN,
        NETWORK_BYTES_OUT
    }

    private static final int METRICS = Metric.values().length;

    private final Setting<Boolean> enabled;
    private final KeyList keys = new KeyList();
    /** The counts by slot and then by metric, with time in nanoseconds. It is empty until the first is made. */
    private long[] counts = {};

    public SlotStatistics(DiagnosticsSettings settings) {
        this.enabled = settings.slotStatistics;
        enabled.onChange(this::resetStatistics);
    }

    public boolean isEnabled() {
        return enabled.get();
    }

    /** A script counts as a whole, and a transaction through the commands in it. */
    public void commandRan(Call call, long nanos) {
        if (!enabled.get()
                || !call.isCluster()
                || call.client().role() == Client.Role.SCRIPT
                || call.client().suspension() != null
                || !call.command().collectKeys(call.request(), keys.clear())
                || keys.size() == 0) {
            return;
        }
        if (counts.length == 0) {
            counts = new long[SlotSet.SLOT_COUNT * METRICS];
        }
        int slot = keys.key(0).slot();
        counts[index(slot, Metric.CPU_USEC)] += nanos;
        counts[index(slot, Metric.NETWORK_BYTES_IN)] += call.request().encodedBytes();
        counts[index(slot, Metric.NETWORK_BYTES_OUT)] += call.client().mustBeObeyed() ? 0 : call.replyBytes();
    }

    public long get(int slot, Metric metric) {
        long count = counts.length == 0 ? 0 : counts[index(slot, metric)];
        return metric == Metric.CPU_USEC ? count / 1000 : count;
    }

    /** Forgets the slots that have left, so that one which returns starts from zero. */
    public void keepOnly(SlotSet slots) {
        if (counts.length > 0) {
            SlotSet.ALL
                    .minus(slots)
                    .ranges()
                    .forEach(range -> Arrays.fill(counts, range.first() * METRICS, (range.last() + 1) * METRICS, 0));
        }
    }

    @Override
    public void resetStatistics() {
        counts = new long[0];
    }

    private static int index(int slot, Metric metric) {
        return slot * METRICS + metric.ordinal();
    }
}
