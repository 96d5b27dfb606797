package dev.redshank.feature.diagnostics;

import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientIdentity;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Flag;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ReplyTree;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;

/** SLOWLOG: the latest commands that took long. */
public final class SlowLog implements Feature {
    private static final int MAX_ARGUMENTS = 32;
    private static final int MAX_ARGUMENT_BYTES = 128;
    private static final int DEFAULT_COUNT = 10;

    /** About how much heap an entry takes for each argument, and for its other fields, besides their text. */
    private static final int OVERHEAD_BYTES = 64;

    private record Entry(List<Object> reply, long bytes) {}

    private final HeapShare heap;
    private final CallStack callStack;
    private final Clock clock;
    private final DiagnosticsSettings settings;

    /** The entries, newest first. */
    private final Deque<Entry> entries = new ArrayDeque<>();

    private long nextId;

    public SlowLog(DiagnosticsSettings settings, CallStack callStack, HeapShare heap, Clock clock) {
        this.heap = heap;
        this.callStack = callStack;
        this.clock = clock;
        this.settings = settings;
        settings.slowLogLength.onChange(this::trim);
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        Flag[] flags = {Flag.ADMIN, Flag.LOADING, Flag.STALE};
        group.container("slowlog", "2.2.12", "Shows the latest slow commands.");
        group.add("slowlog|get", -2, this::get)
                .flags(flags)
                .tips("request_policy:all_nodes", "nondeterministic_output")
                .doc("2.2.12", "Gives the newest entries: 10, this many, or all for -1.", "[count:int]");
        group.add("slowlog|len", 2, call -> call.reply().integer(entries.size()))
                .flags(flags)
                .tips("request_policy:all_nodes", "response_policy:agg_sum", "nondeterministic_output")
                .doc("2.2.12", "Counts the entries.", "");
        group.add("slowlog|reset", 2, this::reset)
                .flags(flags)
                .tips("request_policy:all_nodes", "response_policy:all_succeeded")
                .doc("2.2.12", "Drops the entries.", "");
    }

    public void consider(Call call, long micros) {
        long threshold = settings.slowLogMicros.get();
        if (threshold >= 0
                && micros >= threshold
                && !call.command().has(Flag.SKIP_SLOWLOG)
                && call.client().suspension() == null) {
            record(call, micros);
        }
    }

    private void record(Call call, long micros) {
        Client origin = Objects.requireNonNullElse(callStack.outermostClient(), call.client());
        int shown = call.count() > MAX_ARGUMENTS ? MAX_ARGUMENTS - 1 : call.count();
        List<String> arguments = new ArrayList<>();
        for (int i = 0; i < shown; i++) {
            arguments.add(call.isRedacted(i) ? "(redacted)" : shortened(call.arg(i)));
        }
        if (shown < call.count()) {
            arguments.add("... (" + (call.count() - shown) + " more arguments)");
        }
        String name = origin.identity().get(ClientIdentity.Label.NAME);
        long bytes = 4L * OVERHEAD_BYTES
                + name.length()
                + arguments.stream()
                        .mapToLong(text -> OVERHEAD_BYTES + text.length())
                        .sum();
        heap.take(bytes);
        entries.addFirst(new Entry(
                List.of(
                        nextId++,
                        clock.unixSeconds(),
                        micros,
                        arguments,
                        origin.remoteAddress().toString(),
                        name),
                bytes));
        trim();
    }

    private static String shortened(Slice argument) {
        int more = argument.length() - MAX_ARGUMENT_BYTES;
        return more <= 0 ? argument.toString() : argument.part(0, MAX_ARGUMENT_BYTES) + "... (" + more + " more bytes)";
    }

    private void trim() {
        while (entries.size() > settings.slowLogLength.get() || (!entries.isEmpty() && !heap.hasRoomFor(0))) {
            heap.giveBack(entries.removeLast().bytes());
        }
    }

    private void get(Call call) {
        if (call.count() > 3) {
            throw call.subcommandSyntax();
        }
        long count = call.count() == 2
                ? DEFAULT_COUNT
                : call.longArg(2, -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
        ReplyTree.write(
                call.reply(),
                entries.stream()
                        .map(Entry::reply)
                        .limit(count < 0 ? Long.MAX_VALUE : count)
                        .toList());
    }

    private void reset(Call call) {
        heap.giveBackAll();
        entries.clear();
        call.reply().ok();
    }
}
