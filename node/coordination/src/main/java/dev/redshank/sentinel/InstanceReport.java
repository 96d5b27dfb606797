package dev.redshank.sentinel;

import dev.redshank.memory.Text;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

/** The fields that SENTINEL MASTER, REPLICAS and SENTINELS give for one instance. */
final class InstanceReport {
    private final Map<String, String> fields = new LinkedHashMap<>();
    private final Instance instance;
    private final MonitoredGroup group;

    private InstanceReport(Instance instance) {
        this.instance = instance;
        this.group = instance.group;
    }

    static Map<String, String> of(Instance instance) {
        InstanceReport report = new InstanceReport(instance);
        report.addCommon();
        switch (instance) {
            case PeerSentinel peer -> report.addPeer(peer);
            case ServerInstance server -> report.addServer(server);
        }
        return report.fields;
    }

    private void addCommon() {
        add("name", instance.name());
        add("ip", instance.context.names.shown(instance.address).host());
        add("port", instance.address.port());
        add("runid", instance.runId());
        add("flags", flags());
        add("link-pending-commands", instance.commands.pendingCount());
        add("link-refcount", 1);
        if (instance.isPrimary() && group.failover != null) {
            add("failover-state", group.failover.stateName());
        }
        addAge("last-ping-sent", instance.silentSinceMs);
        addAge("last-ok-ping-reply", instance.validReplyAtMs);
        addAge("last-ping-reply", instance.repliedAtMs);
        if (instance.isDown()) {
            addAge("s-down-time", instance.downSinceMs);
        }
        if (instance.isPrimary() && group.isObjectivelyDown()) {
            addAge("o-down-time", group.objectivelyDownSinceMs);
        }
        add("down-after-milliseconds", group.options.downAfterMs);
    }

    private void addPeer(PeerSentinel peer) {
        addAge("last-hello-message", peer.helloHeardAtMs);
        add("voted-leader", peer.vote.equals(Vote.NONE) ? "?" : peer.vote.leader());
        add("voted-leader-epoch", peer.vote.epoch());
    }

    private void addServer(ServerInstance server) {
        ServerReport report = server.report;
        addAge("info-refresh", server.reportedAtMs);
        add("role-reported", report.isPrimary ? "master" : "slave");
        addAge("role-reported-time", server.roleSinceMs);
        if (server.isPrimary()) {
            addGroup();
            return;
        }
        add("master-link-down-time", report.linkDownMs);
        add("master-link-status", report.linkIsUp ? "ok" : "err");
        add("master-host", report.upstreamHost);
        add("master-port", report.upstreamPort);
        add("slave-priority", report.priority);
        add("slave-repl-offset", report.offset);
        add("replica-announced", report.announced ? 1 : 0);
    }

    private void addGroup() {
        GroupOptions options = group.options;
        add("config-epoch", group.configEpoch);
        add("num-slaves", group.replicas.size());
        add("num-other-sentinels", group.peers.size());
        add("quorum", options.quorum);
        add("failover-timeout", options.failoverTimeoutMs);
        add("parallel-syncs", options.parallelSyncs);
        if (!options.notificationScript.isEmpty()) {
            add("notification-script", options.notificationScript);
        }
        if (!options.reconfigScript.isEmpty()) {
            add("client-reconfig-script", options.reconfigScript);
        }
    }

    private String flags() {
        SentinelFailover failover = group.failover;
        boolean isFailingOver = instance.isPrimary() && failover != null;
        StringJoiner flags = new StringJoiner(",");
        addIf(flags, instance.isDown(), "s_down");
        addIf(flags, instance.isPrimary() && group.isObjectivelyDown(), "o_down");
        flags.add(instance.kind());
        addIf(flags, !instance.isConnected(), "disconnected");
        addIf(flags, instance instanceof PeerSentinel peer && peer.agreesPrimaryIsDown(), "master_down");
        addIf(flags, isFailingOver, "failover_in_progress");
        if (instance instanceof ServerInstance server) {
            if (failover != null) {
                addIf(flags, failover.hasChosen(server), "promoted");
                failover.reconfiguration.of(server).ifPresent(progress -> flags.add(Text.lowerCase(progress.name())));
                addIf(flags, isFailingOver && failover.forced, "force_failover");
            }
            addIf(flags, server.scriptKillSent, "script_kill_sent");
            addIf(flags, server.rebootedAtMs != Timing.NEVER, "master_reboot");
        }
        return flags.toString();
    }

    private static void addIf(StringJoiner flags, boolean condition, String flag) {
        if (condition) {
            flags.add(flag);
        }
    }

    private void addAge(String name, long thenMs) {
        add(name, thenMs == Timing.NEVER ? 0 : instance.context.since(thenMs));
    }

    private void add(String name, Object value) {
        fields.put(name, value.toString());
    }
}
