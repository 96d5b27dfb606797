package dev.redshank.feature.admin;

import dev.redshank.config.Version;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandStatistics;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.Statistics;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.replication.RandomId;
import dev.redshank.memory.Text;
import dev.redshank.resp.Doubles;
import dev.redshank.server.Node;
import dev.redshank.server.os.ProcessFacts;
import dev.redshank.store.KeyspaceStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** INFO, TIME and LOLWUT, and the fields of INFO that belong to no other feature. */
public final class InfoCommand implements Feature {
    private static final Set<Info.Section> NOT_BY_DEFAULT =
            Set.of(Info.Section.COMMANDSTATS, Info.Section.LATENCYSTATS);

    private final Node node;
    private final String runId = RandomId.next();
    private final long startMs;
    private final Rate commandRate = new Rate();
    private final Rate inputRate = new Rate();
    private final Rate outputRate = new Rate();

    public InfoCommand(Node node) {
        this.node = node;
        this.startMs = node.clock().elapsedMs();
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        group.add("info", -1, this::info)
                .flags(Flag.LOADING, Flag.STALE)
                .acl(Category.DANGEROUS)
                .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                .doc("1.0.0", "Reports the server's state and counters.", "[section ...]");
        group.add("time", 1, this::time)
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .tips("nondeterministic_output")
                .doc("2.6.0", "Gives the Unix time in seconds and microseconds.", "");
        group.add("lolwut", -1, InfoCommand::lolwut)
                .flags(Flag.READONLY, Flag.FAST)
                .doc("5.0.0", "Draws a bird, and gives the version.", "[VERSION version:int]");
    }

    @Override
    public void tick() {
        long now = node.clock().elapsedMs();
        commandRate.sample(now, node.statistics().commands);
        inputRate.sample(now, node.statistics().inputBytes);
        outputRate.sample(now, node.statistics().outputBytes);
    }

    @Override
    public void describe(Info info) {
        if (info.wants(Info.Section.SERVER)) {
            describeServer(info.in(Info.Section.SERVER));
        }
        if (info.wants(Info.Section.CLIENTS)) {
            describeClients(info.in(Info.Section.CLIENTS));
        }
        node.persistence().describe(info.in(Info.Section.PERSISTENCE));
        describeCounters(info.in(Info.Section.STATS));
        if (info.wants(Info.Section.CPU)) {
            describeCpu(info, "", ProcessFacts.cpu("self"));
            // The node never forks.
            describeCpu(info, "_children", new ProcessFacts.CpuSeconds("0.000000", "0.000000"));
            describeCpu(info, "_main_thread", ProcessFacts.cpu("thread-self"));
        }
        if (info.wants(Info.Section.COMMANDSTATS) || info.wants(Info.Section.LATENCYSTATS)) {
            node.commands().all().forEach(command -> describeCommand(info, command));
        }
        node.statistics()
                .errorsByCode()
                .forEach((code, count) -> info.add(Info.Section.ERRORSTATS, "errorstat_" + code, "count=" + count));
        info.add(Info.Section.CLUSTER, "cluster_enabled", node.settings().server.isCluster());
    }

    @Override
    public void resetStatistics() {
        node.statistics().reset();
        node.keyspace().statistics().reset();
        node.keyspace().reclaimer().resetStatistics();
        node.commands().all().forEach(command -> command.statistics().reset());
        List.of(commandRate, inputRate, outputRate).forEach(Rate::reset);
    }

    private void info(Call call) {
        Set<String> names = call.count() == 1
                ? Set.of("default")
                : Set.copyOf(call.texts(1).stream().map(Text::lowerCase).toList());
        Info info = new Info(Stream.of(Info.Section.values())
                .filter(section -> section.exists(node.settings().sentinel.isOn()))
                .filter(section -> names.contains(Text.lowerCase(section.name()))
                        || names.contains("all")
                        || names.contains("everything")
                        || (names.contains("default") && !NOT_BY_DEFAULT.contains(section)))
                .collect(Collectors.toSet()));
        node.features().forEach(feature -> feature.describe(info));
        call.reply().text(info.text());
    }

    private void time(Call call) {
        long micros = node.clock().unixMicros();
        call.reply().bulks(List.of(Long.toString(micros / 1_000_000), Long.toString(micros % 1_000_000)));
    }

    private static void lolwut(Call call) {
        if (call.count() >= 3 && call.is(1, "version")) {
            call.longArg(2);
        }
        call.reply()
                .text("   __\n  ( o>---\n //\\\n V_/_\n  | |\n\nRedshank " + Version.REDSHANK + ", Redis ver. "
                        + Version.REDIS + "\n");
    }

    private void describeServer(BiConsumer<String, Object> field) {
        ServerSettings settings = node.settings().server;
        long uptimeSeconds = (node.clock().elapsedMs() - startMs) / 1000;
        field.accept("redis_version", Version.REDIS);
        field.accept("redshank_version", Version.REDSHANK);
        field.accept("redis_mode", node.settings().mode());
        field.accept(
                "os",
                System.getProperty("os.name") + " " + System.getProperty("os.version") + " "
                        + System.getProperty("os.arch"));
        field.accept("arch_bits", 64);
        field.accept("multiplexing_api", node.network().name());
        field.accept("java_version", Runtime.version());
        field.accept("process_id", ProcessHandle.current().pid());
        field.accept("run_id", runId);
        field.accept("tcp_port", node.settings().clientPort(false));
        node.network().describeTls(field, node.clock().unixSeconds());
        field.accept("server_time_usec", node.clock().unixMicros());
        field.accept("uptime_in_seconds", uptimeSeconds);
        field.accept("uptime_in_days", uptimeSeconds / 86_400);
        field.accept("hz", settings.hz.get());
        field.accept("configured_hz", settings.hz.get());
        field.accept("lru_clock", node.keyspace().accessClock().seconds());
        field.accept(
                "config_file",
                node.configFile().map(file -> Text.fromUnicode(file.toString())).orElse(""));
    }

    private static void describeCpu(Info info, String suffix, ProcessFacts.CpuSeconds seconds) {
        info.add(Info.Section.CPU, "used_cpu_sys" + suffix, seconds.system());
        info.add(Info.Section.CPU, "used_cpu_user" + suffix, seconds.user());
    }

    private void describeClients(BiConsumer<String, Object> field) {
        List<Client> open = node.clients().all().stream()
                .filter(client -> !client.has(ClientFlag.CLOSED))
                .toList();
        List<Connection> connections = open.stream()
                .map(client -> Objects.requireNonNull(client.connection()))
                .toList();
        field.accept(
                "connected_clients",
                open.stream()
                        .filter(client -> client.role() != Client.Role.REPLICA)
                        .count());
        field.accept("maxclients", node.settings().server.maxClients.get());
        field.accept(
                "client_recent_max_input_buffer",
                connections.stream().mapToLong(Connection::inputBytes).max().orElse(0));
        field.accept(
                "client_recent_max_output_buffer",
                connections.stream().mapToLong(Connection::outputBytes).max().orElse(0));
        field.accept(
                "blocked_clients", node.suspensions().count() + node.pauses().postponedCount());
        field.accept("clients_in_timeout_table", node.suspensions().countWithDeadline());
        field.accept("total_blocking_keys", node.blockedOnKeys().keyCount());
        field.accept("total_blocking_keys_on_nokey", node.blockedOnKeys().keyCountWithoutValue());
    }

    private void describeCounters(BiConsumer<String, Object> field) {
        Statistics statistics = node.statistics();
        KeyspaceStatistics keys = node.keyspace().statistics();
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
        if (node.settings().server.latencyTracking.get()) {
            statistics
                    .latencyNanos()
                    .ifPresent(histogram -> info.add(
                            Info.Section.LATENCYSTATS,
                            "latency_percentiles_usec_" + command.name(),
                            percentiles(histogram)));
        }
    }

    private String percentiles(Histogram nanos) {
        return node.settings().server.latencyPercentiles.get().stream()
                .map(rank -> String.format(
                        Locale.ROOT, "p%s=%.3f", Doubles.format(rank), nanos.getValueAtPercentile(rank) / 1000.0))
                .collect(Collectors.joining(","));
    }
}
