package dev.redshank.feature.metrics;

import dev.redshank.cluster.topology.Topology;
import dev.redshank.config.Version;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandStatistics;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Features;
import dev.redshank.engine.Info;
import dev.redshank.engine.Statistics;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.replication.Replica;
import dev.redshank.feature.replication.Replication;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** Renders one scrape, on the data thread. The names are a public interface, which docs/monitoring.md lists. */
public final class NodeMetrics {
    /**
     * The error codes that get a label. A script could make a code from a key or a secret, so the rest count as
     * "other".
     */
    private static final Set<String> ERROR_CODES = Set.of(
            "ASK",
            "BUSY",
            "CLUSTERDOWN",
            "CROSSSLOT",
            "ERR",
            "EXECABORT",
            "LOADING",
            "MASTERDOWN",
            "MISCONF",
            "MOVED",
            "NOAUTH",
            "NOPERM",
            "NOREPLICAS",
            "NOSCRIPT",
            "OOM",
            "READONLY",
            "TRYAGAIN",
            "WRONGPASS",
            "WRONGTYPE");

    private static final Set<Info.Section> SECTIONS = EnumSet.complementOf(
            EnumSet.of(Info.Section.COMMANDSTATS, Info.Section.LATENCYSTATS, Info.Section.ERRORSTATS));

    private final Loading loading;
    private final ClusterMode cluster;
    private final CommandTable commands;
    private final Features features;
    private final Statistics statistics;
    private final Keyspace keyspace;
    private final Replication replication;
    private final Exposition out = new Exposition();

    public NodeMetrics(
            Loading loading,
            ClusterMode cluster,
            CommandTable commands,
            Features features,
            Statistics statistics,
            Keyspace keyspace,
            Replication replication) {
        this.loading = loading;
        this.cluster = cluster;
        this.commands = commands;
        this.features = features;
        this.statistics = statistics;
        this.keyspace = keyspace;
        this.replication = replication;
    }

    String render(boolean ready) {
        Map<String, String> fields = fields();
        out.metric("build_info", "Always 1.").sample(1, "version", Version.REDSHANK, "redis_version", Version.REDIS);
        flag("ready", "Whether /readyz succeeds.", ready);
        flag("primary", "1 on a primary, 0 on a replica.", !replication.isReplica());
        flag("loading", "Whether data is being loaded.", loading.isActive());
        out.metric("cpu_seconds_total", "Processor time of the process.");
        out.sample(fields.getOrDefault("used_cpu_user", "0"), "mode", "user");
        out.sample(fields.getOrDefault("used_cpu_sys", "0"), "mode", "system");
        flag(
                "eviction_enabled",
                "Whether maxmemory-policy lets keys be evicted.",
                !"noeviction".equals(fields.get("maxmemory_policy")));
        FieldMetric.ALL.forEach(metric -> metric.write(fields, out));
        syncRefusal(fields);
        keys();
        commandMetrics();
        errors();
        replicas();
        cluster.topology().ifPresent(this::slots);
        return out.text();
    }

    private Map<String, String> fields() {
        Info info = new Info(SECTIONS);
        features.describe(info);
        Map<String, String> fields = new HashMap<>();
        info.text()
                .lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> fields.put(parts[0], parts[1]));
        cluster.infoFields().forEach((name, value) -> fields.put(name, value.toString()));
        return fields;
    }

    private void flag(String name, String help, boolean value) {
        out.metric(name, help).sample(value ? 1 : 0);
    }

    /** A replica has a series for each reason. To Prometheus an empty label is the same as none. */
    private void syncRefusal(Map<String, String> fields) {
        String refusal = fields.get("master_sync_refusal");
        if (refusal != null) {
            String command = fields.getOrDefault("master_sync_failed_command", "");
            out.metric("replication_sync_refusal", "Whether this replica has stopped following for this reason.");
            out.sample(refusal.equals("source_behind") ? 1 : 0, "reason", "source_behind", "command", "");
            out.sample(refusal.equals("apply_failed") ? 1 : 0, "reason", "apply_failed", "command", command);
        }
    }

    private void keys() {
        out.metric("keys", "Keys in all databases.").sample(keyspace.size());
        out.metric("keys_expiring", "Keys that have an expiry.")
                .sample(keyspace.databases().stream()
                        .mapToLong(Database::expiringKeys)
                        .sum());
    }

    private void commandMetrics() {
        List<Command> used = commands.all().stream()
                .filter(command -> command.statistics().calls + command.statistics().rejectedCalls > 0)
                .toList();
        perCommand(used, "commands_total", "Commands run.", statistics -> statistics.calls);
        perCommand(
                used,
                "commands_failed_total",
                "Commands that ran and gave an error.",
                statistics -> statistics.failedCalls);
        perCommand(
                used,
                "commands_rejected_total",
                "Commands refused or redirected before they ran.",
                statistics -> statistics.rejectedCalls);
        perCommand(
                used,
                "commands_duration_seconds_total",
                "Time spent running commands.",
                statistics -> statistics.nanos / 1e9);
    }

    private void perCommand(List<Command> used, String name, String help, Function<CommandStatistics, Number> value) {
        out.metric(name, help);
        used.forEach(command -> out.sample(value.apply(command.statistics()), "command", command.name()));
    }

    /** Every code has a series from the start, so that Prometheus's rate() sees its first error. */
    private void errors() {
        Map<String, Long> counts = new TreeMap<>();
        ERROR_CODES.forEach(code -> counts.put(code, statistics.errorsByCode().getOrDefault(code, 0L)));
        long named = counts.values().stream().mapToLong(Long::longValue).sum();
        counts.put("other", statistics.errorReplies - named);
        out.metric("errors_total", "Error replies, by their first word.");
        counts.forEach((code, count) -> out.sample(count, "code", code));
    }

    private void replicas() {
        // A replica that reconnects can be attached twice for a moment, and a series must not repeat.
        Map<String, Replica> online = new TreeMap<>();
        replication.replicas().all().stream()
                .filter(replica -> replica.state() == Replica.State.ONLINE)
                .forEach(replica -> online.put(replica.address().toString(), replica));
        long offset = replication.history().offset();
        out.metric("replica_lag_bytes", "Bytes of the stream that a replica has not acknowledged.");
        online.forEach(
                (address, replica) -> out.sample(Math.max(0, offset - replica.ackedOffset()), "replica", address));
        out.metric("replica_last_ack_age_seconds", "Time since a replica last acknowledged.");
        online.forEach((address, replica) -> out.sample(replica.lagSeconds(), "replica", address));
    }

    private void slots(Topology topology) {
        out.metric("cluster_slots_owned", "Slots that this node owns.")
                .sample(topology.myself().slotCount());
    }
}
