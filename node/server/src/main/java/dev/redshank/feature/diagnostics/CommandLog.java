package dev.redshank.feature.diagnostics;

import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientIdentity;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;

/** The latest commands whose measure, such as their duration, reached a threshold. */
final class CommandLog {
    /** About how much heap an entry takes for each argument, and for its other fields, besides their text. */
    private static final int OVERHEAD_BYTES = 64;

    private static final long MAX_ENTRY_BYTES = HeapShare.LIMIT_BYTES / 16;

    private record Entry(List<Object> reply, long bytes) {}

    private final DiagnosticsSettings.LogLimits limits;
    private final DiagnosticsSettings settings;
    private final CallStack callStack;
    private final HeapShare heap;
    private final Clock clock;
    /** The entries, newest first. */
    private final Deque<Entry> entries = new ArrayDeque<>();

    private long nextId;

    CommandLog(
            DiagnosticsSettings.LogLimits limits,
            DiagnosticsSettings settings,
            CallStack callStack,
            HeapShare heap,
            Clock clock) {
        this.limits = limits;
        this.settings = settings;
        this.callStack = callStack;
        this.heap = heap;
        this.clock = clock;
        limits.length().onChange(this::trim);
    }

    /** Returns whether the command was logged. */
    boolean consider(Call call, long measure) {
        long threshold = limits.threshold().get();
        boolean reached = threshold >= 0 && measure >= threshold;
        if (reached && limits.length().get() > 0) {
            record(call, measure);
        }
        return reached;
    }

    int size() {
        return entries.size();
    }

    /** A count of -1 means all. */
    List<List<Object>> latest(long count) {
        return entries.stream()
                .map(Entry::reply)
                .limit(count < 0 ? Long.MAX_VALUE : count)
                .toList();
    }

    void clear() {
        while (!entries.isEmpty()) {
            heap.giveBack(entries.removeLast().bytes());
        }
    }

    private void record(Call call, long measure) {
        Client origin = Objects.requireNonNullElse(callStack.outermostClient(), call.client());
        String name = origin.identity().get(ClientIdentity.Label.NAME);
        int most = settings.loggedArguments.get();
        int shown = call.count() > most ? most - 1 : call.count();
        List<String> arguments = new ArrayList<>();
        long bytes = 5L * OVERHEAD_BYTES + name.length();
        for (int i = 0; i < shown && bytes < MAX_ENTRY_BYTES; i++) {
            arguments.add(call.isRedacted(i) ? "(redacted)" : shortened(call.arg(i)));
            bytes += OVERHEAD_BYTES + arguments.getLast().length();
        }
        if (arguments.size() < call.count()) {
            arguments.add("... (" + (call.count() - arguments.size()) + " more arguments)");
        }
        heap.take(bytes);
        entries.addFirst(new Entry(
                List.of(
                        nextId++,
                        clock.unixSeconds(),
                        measure,
                        arguments,
                        origin.remoteAddress().toString(),
                        name),
                bytes));
        trim();
    }

    private String shortened(Slice argument) {
        int kept = (int) Math.min(settings.loggedArgumentBytes.get(), MAX_ENTRY_BYTES);
        int more = argument.length() - kept;
        return more <= 0 ? argument.toString() : argument.part(0, kept) + "... (" + more + " more bytes)";
    }

    private void trim() {
        while (entries.size() > limits.length().get() || (!entries.isEmpty() && !heap.hasRoomFor(0))) {
            heap.giveBack(entries.removeLast().bytes());
        }
    }
}
