package dev.redshank.server;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandStatistics;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.feature.diagnostics.Monitors;
import dev.redshank.feature.diagnostics.SlowLog;
import java.util.List;

/** Everything that records a command after it ran. */
public final class Observers {
    private final Node node;
    private final SlowLog slowLog;
    private final LatencyMonitor latency;
    private final Monitors monitors;

    Observers(Node node) {
        this.node = node;
        this.slowLog = new SlowLog(node);
        this.latency = new LatencyMonitor(node);
        this.monitors = new Monitors(node);
    }

    public LatencyMonitor latency() {
        return latency;
    }

    public Monitors monitors() {
        return monitors;
    }

    List<Feature> features() {
        return List.of(slowLog, latency, monitors);
    }

    /** A command that suspended its client is counted when it ends, by {@link #count}. */
    public void commandRan(Call call, long durationNanos, boolean failed) {
        Command command = call.command();
        if (call.client().suspension() == null) {
            count(command, durationNanos, failed);
        } else {
            command.statistics().nanos += durationNanos;
        }
        slowLog.consider(call, durationNanos / 1000);
        latency.record(command.has(Flag.FAST) ? "fast-command" : "command", durationNanos / 1_000_000);
        if (!command.has(Flag.SKIP_MONITOR)
                && !command.has(Flag.ADMIN)
                && !node.blockedOnKeys().isRetrying()) {
            monitors.show(call);
        }
        if (command.has(Flag.READONLY)) {
            node.tracking().keysWereRead(call);
        }
    }

    public void count(Command command, long durationNanos, boolean failed) {
        CommandStatistics statistics = command.statistics();
        statistics.calls++;
        statistics.nanos += durationNanos;
        statistics.failedCalls += failed ? 1 : 0;
        node.statistics().commands++;
        if (node.settings().server.latencyTracking.get()) {
            statistics.recordLatency(durationNanos);
        }
    }
}
