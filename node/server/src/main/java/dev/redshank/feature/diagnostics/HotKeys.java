package dev.redshank.feature.diagnostics;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.platform.Clock;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** HOTKEYS: finds the keys that take the most processor time or traffic, from START until STOP. */
public final class HotKeys implements Feature {
    /** A longer key is counted under its start. */
    private static final int MAX_KEY_BYTES = 1024;

    /** The time and the traffic of some commands. */
    private static final class Usage {
        long nanos;
        long bytes;

        void add(long moreNanos, long moreBytes) {
            nanos += moreNanos;
            bytes += moreBytes;
        }
    }

    /** One collection, which can be read until the next. */
    private final class Run {
        final HotKeyOptions options;
        final TopKeys byTime = new TopKeys();
        final TopKeys byTraffic = new TopKeys();
        final Usage all = new Usage();
        final Usage selected = new Usage();
        final Usage sampled = new Usage();
        final long startUnixMs = clock.unixMs();
        final long startMs = clock.elapsedMs();
        final OperatingSystem.CpuTime cpuAtStart = system.processCpu();
        OperatingSystem.CpuTime cpuAtEnd = cpuAtStart;
        long endMs;

        Run(HotKeyOptions options) {
            this.options = options;
        }

        void takeEnd() {
            endMs = clock.elapsedMs();
            cpuAtEnd = system.processCpu();
        }
    }

    private final OperatingSystem system;
    private final Clock clock;
    private final KeyList keys = new KeyList();
    private @Nullable Run latest;
    private boolean collecting;

    public HotKeys(OperatingSystem system, Clock clock) {
        this.system = system;
        this.clock = clock;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        group.container("hotkeys", "8.6.0", "Finds the busiest keys.");
        add(group, "start", -2, this::start).doc("8.6.0", "Starts to collect.", HotKeyOptions.SYNTAX);
        add(group, "stop", 2, this::stop).doc("8.6.0", "Stops collecting.", "");
        add(group, "reset", 2, this::reset).doc("8.6.0", "Drops what was collected.", "");
        add(group, "get", 2, this::get)
                .tips("nondeterministic_output", "response_policy:special")
                .doc("8.6.0", "Shows what was collected.", "");
    }

    /** A transaction counts through the commands in it, and so does the time of a script. */
    public void commandRan(Call call, long durationNanos) {
        Run run = latest;
        if (!collecting || run == null || call.command().has(Flag.SKIP_SLOWLOG)) {
            return;
        }
        long nanos = call.command().has(Flag.NO_MANDATORY_KEYS) ? 0 : durationNanos;
        long bytes =
                call.client().role() == Client.Role.SCRIPT ? 0 : call.request().encodedBytes() + call.replyBytes();
        run.all.add(nanos, bytes);
        call.command().collectKeys(call.request(), keys.clear());
        if (keys.size() == 0
                || !(run.options.slots.isEmpty()
                        || run.options.slots.contains(keys.key(0).slot()))) {
            return;
        }
        run.selected.add(nanos, bytes);
        if (call.keyspace().storage().random().nextInt(run.options.sampleRatio) == 0) {
            run.sampled.add(nanos, bytes);
            for (int i = 0; i < keys.size(); i++) {
                String key = keys.key(i)
                        .part(0, Math.min(keys.key(i).length(), MAX_KEY_BYTES))
                        .toString();
                run.byTime.add(key, Math.ceilDiv(nanos, 1000L * keys.size()));
                run.byTraffic.add(key, bytes / keys.size());
            }
        }
    }

    @Override
    public void tick() {
        if (collecting && latest != null && clock.elapsedMs() - latest.startMs >= latest.options.durationMs) {
            end(latest);
        }
    }

    private void start(Call call) {
        HotKeyOptions options = new HotKeyOptions(call);
        if (collecting) {
            throw ErrorReply.err("hotkey tracking session already in progress");
        }
        latest = new Run(options);
        collecting = true;
        call.reply().ok();
    }

    private void stop(Call call) {
        if (collecting && latest != null) {
            end(latest);
            call.reply().ok();
        } else {
            call.reply().nil();
        }
    }

    private void end(Run run) {
        collecting = false;
        run.takeEnd();
    }

    private void reset(Call call) {
        if (collecting) {
            throw ErrorReply.err("hotkey tracking session in progress, stop tracking first");
        }
        latest = null;
        call.reply().ok();
    }

    private void get(Call call) {
        if (latest == null) {
            call.reply().nil();
            return;
        }
        if (collecting) {
            latest.takeEnd();
        }
        ReplyTree.write(call.reply(), List.of(report(latest)));
    }

    private Map<String, Object> report(Run run) {
        HotKeyOptions options = run.options;
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("tracking-active", collecting ? 1 : 0);
        report.put("sample-ratio", options.sampleRatio);
        report.put(
                "selected-slots",
                (options.slots.isEmpty() ? SlotSet.ALL : options.slots)
                        .ranges().stream()
                                .map(range -> Stream.of(range.first(), range.last())
                                        .distinct()
                                        .toList())
                                .toList());
        Map<String, Usage> totals = new LinkedHashMap<>();
        if (!options.slots.isEmpty() && options.sampleRatio > 1) {
            totals.put("sampled-commands-selected-slots", run.sampled);
        }
        if (!options.slots.isEmpty()) {
            totals.put("all-commands-selected-slots", run.selected);
        }
        totals.put("all-commands-all-slots", run.all);
        totals.forEach((name, usage) -> report.put(name + "-us", usage.nanos / 1000));
        totals.forEach((name, usage) -> report.put("net-bytes-" + name, usage.bytes));
        report.put("collection-start-time-unix-ms", run.startUnixMs);
        report.put("collection-duration-ms", run.endMs - run.startMs);
        if (options.cpu) {
            report.put("total-cpu-time-user-ms", (long) (1000 * (run.cpuAtEnd.user() - run.cpuAtStart.user())));
            report.put("total-cpu-time-sys-ms", (long) (1000 * (run.cpuAtEnd.system() - run.cpuAtStart.system())));
        }
        if (options.network) {
            report.put("total-net-bytes", run.all.bytes);
        }
        if (options.cpu) {
            report.put("by-cpu-time-us", run.byTime.top(options.keys));
        }
        if (options.network) {
            report.put("by-net-bytes", run.byTraffic.top(options.keys));
        }
        return report;
    }

    private static Command add(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add("hotkeys|" + name, arity, handler)
                .flags(Flag.ADMIN, Flag.NOSCRIPT)
                .tips("request_policy:special");
    }
}
