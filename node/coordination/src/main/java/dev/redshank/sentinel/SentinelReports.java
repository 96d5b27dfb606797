package dev.redshank.sentinel;

import dev.redshank.resp.ErrorReply;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** What the commands show, in the shapes that {@code ReplyTree} writes. An unknown group is an {@link ErrorReply}. */
public final class SentinelReports {
    private final SentinelContext context;

    SentinelReports(SentinelContext context) {
        this.context = context;
    }

    public String myId() {
        return context.myId;
    }

    public List<String> groupNames() {
        return List.copyOf(context.groups.keySet());
    }

    /** The host and the port. */
    public Optional<List<String>> primaryAddress(String name) {
        return Optional.ofNullable(context.groups.get(name))
                .map(group -> context.events.words(group.announcedPrimary().address));
    }

    public Map<String, String> primary(String name) {
        return InstanceReport.of(context.group(name).primary);
    }

    public List<Map<String, String>> replicas(String name) {
        return context.group(name).replicas.stream()
                .filter(replica -> replica.report.announced)
                .map(InstanceReport::of)
                .toList();
    }

    public List<Map<String, String>> peers(String name) {
        return context.group(name).peers.stream().map(InstanceReport::of).toList();
    }

    /** The status line of CKQUORUM. */
    public String checkQuorum(String name) {
        MonitoredGroup group = context.group(name);
        long usable = 1 + group.peers.stream().filter(peer -> !peer.isDown()).count();
        List<String> problems = new ArrayList<>();
        if (usable < group.options.quorum) {
            problems.add("Not enough available Sentinels to reach the specified quorum for this master");
        }
        if (usable < group.majority()) {
            problems.add("Not enough available Sentinels to reach the majority and authorize a failover");
        }
        if (!problems.isEmpty()) {
            throw new ErrorReply("NOQUORUM " + usable + " usable Sentinels. " + String.join(". ", problems));
        }
        return "OK " + usable + " usable Sentinels. Quorum and failover authorization can be reached";
    }

    /** For each named group that exists, its name and then each server's latest INFO with its age. */
    public List<Object> cachedInfo(Set<String> names) {
        List<Object> reply = new ArrayList<>();
        for (MonitoredGroup group : context.groups.values()) {
            if (names.contains(group.name)) {
                reply.add(group.name);
                reply.add(Stream.concat(Stream.of(group.primary), group.replicas.stream())
                        .map(server -> server.reportedAtMs == Timing.NEVER
                                ? List.of(0, Optional.empty())
                                : List.of(context.since(server.reportedAtMs), server.report.text))
                        .toList());
            }
        }
        return reply;
    }

    public Map<String, String> options() {
        return context.options.all();
    }

    public Map<String, String> timings() {
        Map<String, String> timings = new LinkedHashMap<>();
        for (Timing timing : Timing.values()) {
            timings.put(timing.label(), Long.toString(context.ms(timing)));
        }
        return timings;
    }

    public List<Map<String, Object>> pendingScripts() {
        return context.scripts.all().stream().map(this::describe).toList();
    }

    /** The fields of INFO's Sentinel section. */
    public void describe(BiConsumer<String, Object> field) {
        field.accept("sentinel_masters", context.groups.size());
        field.accept("sentinel_tilt", context.tilt.isOn());
        field.accept("sentinel_tilt_since_seconds", context.tilt.seconds());
        field.accept("sentinel_running_scripts", context.scripts.running());
        field.accept("sentinel_scripts_queue_length", context.scripts.all().size());
        field.accept(
                "sentinel_simulate_failure_flags",
                context.simulatedCrashes.stream()
                        .mapToInt(crash -> crash == SimulatedCrash.CRASH_AFTER_ELECTION ? 1 : 2)
                        .sum());
        int index = 0;
        for (MonitoredGroup group : context.groups.values()) {
            String subjective = group.primary.isDown() ? "sdown" : "ok";
            field.accept(
                    "master" + index++,
                    "name=" + group.name + ",status=" + (group.isObjectivelyDown() ? "odown" : subjective)
                            + ",address=" + String.join(":", context.events.words(group.primary.address))
                            + ",slaves=" + group.replicas.size() + ",sentinels=" + (group.peers.size() + 1));
        }
    }

    private Map<String, Object> describe(ScriptCall run) {
        Map<String, Object> fields = new LinkedHashMap<>();
        long ageMs = context.since(run.startAtMs);
        fields.put("argv", run.command());
        fields.put("flags", run.running ? "running" : "scheduled");
        fields.put("pid", Long.toString(run.pid));
        fields.put(run.running ? "run-time" : "run-delay", Long.toString(run.running ? ageMs : Math.max(0, -ageMs)));
        fields.put("retry-num", Integer.toString(run.attempts));
        return fields;
    }
}
