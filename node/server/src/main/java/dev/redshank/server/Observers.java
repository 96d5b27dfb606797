package dev.redshank.server;

import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandObserver;
import dev.redshank.engine.Statistics;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.diagnostics.CommandLogs;
import dev.redshank.feature.diagnostics.HotKeys;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.feature.diagnostics.Monitors;
import dev.redshank.feature.diagnostics.SlotStatistics;
import dev.redshank.feature.memory.ReplicaExpiry;
import dev.redshank.feature.replication.History;
import dev.redshank.feature.replication.ReplyHolds;
import dev.redshank.feature.replication.StreamErrors;
import dev.redshank.feature.tracking.Tracking;
import dev.redshank.resp.Request;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Everything that records a command after it ran. */
final class Observers implements CommandObserver {
    private final SlotStatistics slotStatistics;
    private final HotKeys hotKeys;
    private final CallStack callStack;
    private final ReplicaExpiry replicaExpiry;
    private final StreamErrors streamErrors;
    private final History history;
    private final ReplyHolds replyHolds;
    private final Statistics statistics;
    private final BlockedOnKeys blockedOnKeys;
    private final Tracking tracking;
    private final CommandLogs commandLogs;
    private final LatencyMonitor latency;
    private final Monitors monitors;

    Observers(
            CommandLogs commandLogs,
            LatencyMonitor latency,
            Monitors monitors,
            StreamErrors streamErrors,
            History history,
            ReplyHolds replyHolds,
            Statistics statistics,
            BlockedOnKeys blockedOnKeys,
            Tracking tracking,
            HotKeys hotKeys,
            SlotStatistics slotStatistics,
            ReplicaExpiry replicaExpiry,
            CallStack callStack) {
        this.callStack = callStack;
        this.replicaExpiry = replicaExpiry;
        this.slotStatistics = slotStatistics;
        this.hotKeys = hotKeys;
        this.streamErrors = streamErrors;
        this.history = history;
        this.replyHolds = replyHolds;
        this.statistics = statistics;
        this.blockedOnKeys = blockedOnKeys;
        this.tracking = tracking;
        this.commandLogs = commandLogs;
        this.latency = latency;
        this.monitors = monitors;
    }

    /** A command that has suspended its client is counted when it is answered. */
    @Override
    public void commandRan(Call call, long durationNanos, boolean failed) {
        Command command = call.command();
        if (call.client().suspension() == null) {
            (call.client().role() == Client.Role.SCRIPT
                            ? Objects.requireNonNull(callStack.outermostClient())
                            : call.client())
                    .identity()
                    .commands++;
            statistics.countCommand(command, durationNanos, failed);
        }
        commandLogs.consider(call, durationNanos / 1000);
        hotKeys.commandRan(call, durationNanos);
        slotStatistics.commandRan(call, durationNanos);
        latency.record(command.has(Flag.FAST) ? "fast-command" : "command", durationNanos / 1_000_000);
        if (!command.has(Flag.SKIP_MONITOR) && !command.has(Flag.ADMIN) && !blockedOnKeys.isRetrying()) {
            monitors.show(call);
        }
        if (command.has(Flag.READONLY)) {
            tracking.keysWereRead(call);
        } else if (command.has(Flag.WRITE)) {
            replicaExpiry.wrote(call);
        }
        replyHolds.commandRan(call);
    }

    @Override
    public void commandChangedData(Call call) {
        replyHolds.commandChangedData(call);
    }

    @Override
    public void effectsLogged(Client client) {
        client.offsets().writtenOffset = history.offset();
    }

    @Override
    public void requestEnded(Client client, @Nullable Command command) {
        tracking.requestEnded(client, command);
    }

    @Override
    public void streamCommandFailed(Client client, String error) {
        streamErrors.onError(client, error);
    }

    @Override
    public void streamCommandUnknown(Client client, Request request) {
        streamErrors.onUnknown(client, request);
    }
}
