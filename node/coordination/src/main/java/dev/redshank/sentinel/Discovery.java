package dev.redshank.sentinel;

import dev.redshank.log.Log;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Learns of replicas from INFO, and of other sentinels and newer configurations from hellos. */
final class Discovery {
    private final SentinelContext context;

    Discovery(SentinelContext context) {
        this.context = context;
    }

    void onInfo(ServerInstance server, InstanceReply reply, long askedAtMs) {
        if (!(reply instanceof InstanceReply.Value(String text))) {
            return;
        }
        ServerReport old = server.report;
        ServerReport report = new ServerReport(text, old);
        if (!report.hasRole) {
            server.warnOnce("its INFO names no role in replication");
            return;
        }
        server.report = report;
        server.reportAskedAtMs = askedAtMs;
        server.reportedAtMs = context.nowMs();
        if (!old.runId.isEmpty() && !old.runId.equals(report.runId)) {
            context.events.notice("+reboot", server);
            if (server.isPrimary() && server.group.options.rebootDownAfterMs > 0) {
                server.rebootedAtMs = context.nowMs();
            }
        }
        if (!report.hasSameUpstreamAs(old)) {
            server.upstreamSinceMs = context.nowMs();
        }
        if (report.isPrimary != old.isPrimary) {
            server.roleSinceMs = context.nowMs();
            context.events.emit(
                    Log.Level.VERBOSE,
                    report.isPrimary == server.isPrimary() ? "+role-change" : "-role-change",
                    context.events.describe(server) + " new reported role is "
                            + (report.isPrimary ? "master" : "slave"));
        }
        if (server.isPrimary()) {
            report.replicas.forEach(address -> learnReplica(server.group, address));
        }
    }

    void onHello(Hello hello) {
        MonitoredGroup group = context.groups.get(hello.group());
        if (group == null || hello.id().equals(context.myId)) {
            return;
        }
        // The primary's name is looked up now, together with the sender's, so that both are known by the next hello.
        boolean primaryIsUsable = context.names.accepts(hello.primary());
        PeerSentinel peer = learnPeer(group, hello);
        if (peer == null) {
            return;
        }
        peer.helloHeardAtMs = context.nowMs();
        context.raiseEpoch(Math.max(hello.currentEpoch(), hello.configEpoch()), group);
        if (hello.configEpoch() > group.configEpoch && primaryIsUsable) {
            adopt(group, peer, hello);
        }
    }

    private void learnReplica(MonitoredGroup group, InstanceAddress address) {
        if (group.serverAt(address).isPresent() || !context.names.accepts(address)) {
            return;
        }
        if (group.replicas.size() == MonitoredGroup.MAX_REPLICAS) {
            group.primary.warnOnce(
                    "only " + MonitoredGroup.MAX_REPLICAS + " replicas are watched; SENTINEL RESET forgets old ones");
            return;
        }
        context.events.notice("+slave", group.addReplica(address));
        context.store.changed();
    }

    /**
     * Finds or adds the hello's sender. No two peers may share an id or an address, or one sentinel would count twice.
     */
    private @Nullable PeerSentinel learnPeer(MonitoredGroup group, Hello hello) {
        PeerSentinel sameId = null;
        for (PeerSentinel peer : group.peers) {
            if (peer.id.equals(hello.id())) {
                sameId = peer;
            }
        }
        if ((sameId != null && context.names.same(sameId.address, hello.sender()))
                || !context.names.accepts(hello.sender())) {
            return sameId;
        }
        if (sameId != null) {
            group.remove(sameId);
            context.events.emit(
                    Log.Level.NOTICE,
                    "+sentinel-address-switch",
                    context.events.describe(group.primary) + " ip "
                            + hello.sender().host() + " port " + hello.sender().port() + " for " + hello.id());
        }
        for (PeerSentinel displaced : List.copyOf(group.peers)) {
            if (context.names.same(displaced.address, hello.sender())) {
                context.events.notice("+sentinel-invalid-addr", displaced);
                group.remove(displaced);
                // A known sentinel took the address, so the displaced one may have moved too. It is kept with port 0,
                // so that it still counts towards the size of the majority.
                if (sameId != null) {
                    group.addPeer(
                            new InstanceAddress(displaced.address.host(), 0, displaced.address.isIp()), displaced.id);
                }
            }
        }
        if (group.peers.size() >= MonitoredGroup.MAX_PEERS) {
            group.primary.warnOnce(
                    "only " + MonitoredGroup.MAX_PEERS + " sentinels are known; SENTINEL RESET forgets old ones");
            return null;
        }
        PeerSentinel peer = group.addPeer(hello.sender(), hello.id());
        if (sameId == null) {
            context.events.notice("+sentinel", peer);
        }
        context.store.changed();
        return peer;
    }

    private void adopt(MonitoredGroup group, PeerSentinel source, Hello hello) {
        InstanceAddress old = group.announcedPrimary().address;
        boolean moved = !context.names.same(old, hello.primary());
        if (moved) {
            context.events.warn("+config-update-from", source);
        }
        group.configEpoch = hello.configEpoch();
        group.switchTo(hello.primary());
        context.store.changed();
        if (moved) {
            context.events.primaryMoved(group, "observer", old, hello.primary());
        }
    }
}
