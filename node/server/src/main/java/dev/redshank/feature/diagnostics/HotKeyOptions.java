package dev.redshank.feature.diagnostics;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.resp.ErrorReply;
import java.util.stream.IntStream;

/** The options of HOTKEYS START. */
final class HotKeyOptions {
    static final String SYNTAX =
            "METRICS count:int [CPU] [NET] [COUNT k:int] [DURATION seconds:int] [SAMPLE ratio:int] [SLOTS count:int slot:int ...]";

    private static final int MAX_KEYS = 64;
    private static final int MAX_SECONDS = 1_000_000;

    boolean cpu;
    boolean network;
    long keys = 10;
    long durationMs = Long.MAX_VALUE;
    int sampleRatio = 1;
    SlotSet slots = SlotSet.NONE;

    HotKeyOptions(Call call) {
        if (call.count() < 4 || !call.is(2, "metrics")) {
            throw ErrorReply.err("METRICS parameter is required");
        }
        for (int i = readMetrics(call); i < call.count(); i += 2) {
            int value = call.valueAt(i + 1);
            switch (call.keyword(i)) {
                case "count" -> keys = call.longArg(value, 1, MAX_KEYS, "COUNT must be between 1 and " + MAX_KEYS);
                case "duration" ->
                    durationMs =
                            1000 * call.longArg(value, 1, MAX_SECONDS, "DURATION must be between 1 and " + MAX_SECONDS);
                case "sample" ->
                    sampleRatio = (int) call.longArg(value, 1, Integer.MAX_VALUE, "SAMPLE ratio must be positive");
                case "slots" -> i += readSlots(call, value);
                default -> throw ErrorReply.syntax();
            }
        }
    }

    /** Returns the index after the metrics. */
    private int readMetrics(Call call) {
        int end = 4 + (int) call.longArg(3, 1, 2, "METRICS count must be > 0 and <= 2");
        if (end > call.count()) {
            throw ErrorReply.err("METRICS count does not match number of metric types provided");
        }
        for (int i = 4; i < end; i++) {
            if ((cpu && call.is(i, "cpu")) || (network && call.is(i, "net"))) {
                throw ErrorReply.err("METRICS " + (cpu ? "CPU" : "NET") + " defined more than once!");
            }
            cpu |= call.is(i, "cpu");
            network |= call.is(i, "net");
        }
        if (!cpu && !network) {
            throw ErrorReply.err("METRICS no valid metrics passed. Supported: CPU|NET");
        }
        return end;
    }

    /** Returns the number of slots. */
    private int readSlots(Call call, int countIndex) {
        if (!call.isCluster()) {
            throw ErrorReply.err("SLOTS parameter cannot be used in non-cluster mode");
        }
        if (!slots.isEmpty()) {
            throw ErrorReply.err("SLOTS parameter already specified");
        }
        int count = (int) call.longArg(
                countIndex, 1, SlotSet.SLOT_COUNT, "SLOTS count must be between 1 and " + SlotSet.SLOT_COUNT);
        if (countIndex + count >= call.count()) {
            throw ErrorReply.err("not enough slot numbers provided");
        }
        slots = SlotSet.of(IntStream.rangeClosed(1, count).map(i ->
                (int) call.longArg(countIndex + i, 0, SlotSet.SLOT_COUNT - 1, "Invalid or out of range slot")));
        if (slots.size() < count) {
            throw ErrorReply.err("duplicate slot number");
        }
        return count;
    }
}
