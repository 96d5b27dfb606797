package dev.redshank.feature.admin;

import dev.redshank.engine.Command;
import dev.redshank.engine.CommandStatistics;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.Statistics;
import dev.redshank.platform.Clock;
import dev.redshank.resp.Doubles;
import dev.redshank.store.Keyspace;
import dev.redshank.store.KeyspaceStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.HdrHistogram.Histogram;

/** The engine's counters in INFO: the stats section, and those for commands, errors and latency. */
public final class StatsSection implements Feature {
    private final ServerSettings serverSettings;
    private final CommandTable commands;
    private final Statistics statistics;
    private final Keyspace keyspace;
    private final Clock clock;
    private final InstantaneousRate commandRate = new InstantaneousRate();
    private final InstantaneousRate inputRate = new InstantaneousRate();
    private final InstantaneousRate outputRate = new InstantaneousRate();

    public StatsSection(
            ServerSettings serverSettings,
            CommandTable commands,
            Statistics statistics,
            Keyspace keyspace,
            Clock clock) {
        this.serverSettings = serverSettings;
        this.commands = commands;
        this.statistics = statistics;
        this.keyspace = keyspace;
        this.clock = clock;
    }

    @Override
    public void describe(Info info) {
        describeCounters(info.in(Info.Section.STATS));
        if (info.wants(Info.Section.COMMANDSTATS) || info.wants(Info.Section.LATENCYSTATS)) {
            commands.all().forEach(command -> describeCommand(info, command));
        }
        statistics
                .errorsByCode()
                .forEach((code, count) -> info.add(Info.Section.ERRORSTATS, "errorstat_" + code, "count=" + count));
    }

    @Override
    public void tick() {
        long now = clock.elapsedMs();
        commandRate.sample(now, statistics.commands);
        inputRate.sample(now, statistics.inputBytes);
        outputRate.sample(now, statistics.outputBytes);
    }

    @Override
    public void resetStatistics() {
        statistics.reset();
        keyspace.statistics().reset();
        keyspace.reclaimer().resetStatistics();
        commands.all().forEach(command -> command.statistics().reset());
        List.of(commandRate, inputRate, outputRate).forEach(InstantaneousRate::reset);
    }

    private void describeCounters(BiConsumer<String, Object> field) {

        KeyspaceStatistics keys = keyspace.statistics();
        field.accept("total_connections_received", statistics.connections);
        field.accept("total_commands_processed", statistics.commands);
        field.accept("instantaneous_ops_per_sec", (long) commandRate.perSecond());
        field.accept("total_net_input_bytes", statistics.inputBytes);
        field.accept("total_net_output_bytes", statistics.outputBytes);
        field.accept("instantaneous_input_kbps", inputRate.perSecond() / 1024);
        field.accept("instantaneous_output_kbps", outputRate.perSecond() / 1024);
        field.accept("rejected_connections", statistics.rejectedConnections);
        field.accept("expired_keys", keys.expiredKeys);
        field.accept("expired_subkeys", keys.expiredFields);
        field.accept("expired_keys_active", keys.activelyExpiredKeys);
        field.accept("expired_subkeys_active", keys.activelyExpiredFields);
        field.accept("expired_fields", keys.expiredFields);
        field.accept("evicted_keys", keys.evictedKeys);
        field.accept("evicted_clients", statistics.evictedClients);
        field.accept("keyspace_hits", keys.hits);
        field.accept("keyspace_misses", keys.misses);
        field.accept("latest_fork_usec", 0);
        field.accept("total_forks", 0);
        field.accept("unexpected_error_replies", statistics.unexpectedErrorReplies);
        field.accept("total_error_replies", statistics.errorReplies);
        field.accept("total_reads_processed", statistics.reads);
        field.accept("total_writes_processed", statistics.writes);
        field.accept("client_query_buffer_limit_disconnections", statistics.queryBufferDisconnections);
        field.accept("client_output_buffer_limit_disconnections", statistics.outputBufferDisconnections);
    }

    private void describeCommand(Info info, Command command) {
        CommandStatistics statistics = command.statistics();
        if (statistics.calls + statistics.rejectedCalls + statistics.failedCalls > 0) {
            info.add(
                    Info.Section.COMMANDSTATS,
                    "cmdstat_" + command.name(),
                    String.format(
                            Locale.ROOT,
                            "calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
                            statistics.calls,
                            statistics.nanos / 1000,
                            statistics.nanos / 1000.0 / Math.max(1, statistics.calls),
                            statistics.rejectedCalls,
                            statistics.failedCalls));
        }
        if (serverSettings.latencyTracking.get()) {
            statistics
                    .latencyNanos()
                    .ifPresent(histogram -> info.add(
                            Info.Section.LATENCYSTATS,
                            "latency_percentiles_usec_" + command.name(),
                            percentiles(histogram)));
        }
    }

    private String percentiles(Histogram nanos) {
        return serverSettings.latencyPercentiles.get().stream()
                .map(rank -> String.format(
                        Locale.ROOT, "p%s=%.3f", Doubles.format(rank), nanos.getValueAtPercentile(rank) / 1000.0))
                .collect(Collectors.joining(","));
    }
}
