package dev.redshank.sentinel;

import java.util.Optional;
import java.util.function.Consumer;

/** Keeps the connections to each instance up, and sends the periodic PING, INFO and hello. It goes on during TILT. */
final class Probes {
    private static final long MAX_DIAL_MS = 10_000;

    private final SentinelContext context;
    private final Discovery discovery;

    Probes(SentinelContext context, Discovery discovery) {
        this.context = context;
        this.discovery = discovery;
    }

    void run(Instance instance) {
        keepConnected(instance);
        if (!instance.commands.isReady()) {
            return;
        }
        if (context.since(instance.pingedAtMs) >= instance.group.pingPeriodMs()) {
            instance.pingedAtMs = context.nowMs();
            instance.expectReply();
            instance.commands.send(reply -> onPong(instance, reply), "PING");
        }
        if (instance instanceof ServerInstance server && context.since(server.infoAskedAtMs) >= infoPeriodMs(server)) {
            long nowMs = context.nowMs();
            server.infoAskedAtMs = nowMs;
            server.commands.send(reply -> discovery.onInfo(server, reply, nowMs), "INFO");
        }
        if (context.since(instance.helloSentAtMs) >= context.ms(Timing.PUBLISH_PERIOD) && context.store.isCurrent()) {
            sayHello(instance);
        }
    }

    void onConnected(InstanceConnection connection) {
        Instance instance = connection.instance;
        boolean forCommands = connection.equals(instance.commands);
        authenticate(connection);
        String name = "sentinel-" + context.myId.substring(0, 8) + (forCommands ? "-cmd" : "-pubsub");
        connection.send(InstanceConnection.IGNORE, "CLIENT", "SETNAME", name);
        if (!forCommands) {
            connection.send(
                    reply -> {
                        // A connection whose subscription is refused would look sound and never hear a hello.
                        if (reply instanceof InstanceReply.Failure) {
                            connection.close();
                        }
                    },
                    "SUBSCRIBE",
                    Hello.CHANNEL);
            return;
        }
        switch (instance) {
            case PeerSentinel peer -> connection.send(reply -> onIdentity(peer, reply), "SENTINEL", "myid");
            case ServerInstance server -> server.wantReport();
        }
        instance.pingedAtMs = Timing.NEVER;
        instance.helloSentAtMs = Timing.NEVER;
        run(instance);
    }

    private void keepConnected(Instance instance) {
        long quietLimitMs = instance.group.options.downAfterMs / 2;
        if (instance.silenceMs() > quietLimitMs) {
            closeIfQuiet(instance.commands, quietLimitMs);
        }
        if (!instance.commands.isReady()) {
            instance.expectReply();
        }
        instance.commands = redialled(instance.commands);
        if (instance instanceof ServerInstance server) {
            // This sentinel's own hellos come back here, so a working subscription is never quiet for long.
            closeIfQuiet(server.hellos, 3 * context.ms(Timing.PUBLISH_PERIOD));
            server.hellos = redialled(server.hellos);
        }
    }

    /**
     * Closes a connection that stays quiet. Its peer may be gone without having closed it, and a new one may get
     * through.
     */
    private void closeIfQuiet(InstanceConnection connection, long limitMs) {
        if (connection.isOpen()
                && context.since(connection.heardAtMs) > limitMs
                && context.since(connection.dialledAtMs) > context.ms(Timing.MIN_LINK_RECONNECT_PERIOD)) {
            connection.close();
        }
    }

    private InstanceConnection redialled(InstanceConnection old) {
        MonitoredGroup group = old.instance.group;
        if (old.isInUse() || context.since(old.dialledAtMs) < group.pingPeriodMs() / 2) {
            return old;
        }
        String ip = context.names.ip(old.instance.address);
        if (ip == null) {
            return old;
        }
        InstanceConnection fresh = new InstanceConnection(context, old.instance);
        fresh.dial(ip, Math.max(context.ms(Timing.PING_PERIOD), Math.min(group.options.downAfterMs, MAX_DIAL_MS)));
        return fresh;
    }

    private void authenticate(InstanceConnection connection) {
        Instance instance = connection.instance;
        String user = instance.group.options.authUser;
        String password = instance.group.options.authPass;
        if (instance instanceof PeerSentinel) {
            boolean hasOwn = !context.options.peerPass.isEmpty();
            user = hasOwn ? context.options.peerUser : "";
            password = hasOwn ? context.options.peerPass : context.host.password();
        }
        Consumer<InstanceReply> check = reply -> {
            if (reply instanceof InstanceReply.Failure failure) {
                instance.warnOnce("it answers AUTH with " + failure.code());
            }
        };
        if (!password.isEmpty() && user.isEmpty()) {
            connection.send(check, "AUTH", password);
        } else if (!password.isEmpty()) {
            connection.send(check, "AUTH", user, password);
        }
    }

    /** Checks the peer's id. A sentinel older than Redis 6.2 answers with an error, and is trusted. */
    private static void onIdentity(PeerSentinel peer, InstanceReply reply) {
        peer.hasWrongId = reply instanceof InstanceReply.Value(String id) && !id.equals(peer.id);
        if (peer.hasWrongId) {
            peer.warnOnce("another sentinel answers at this address");
        }
    }

    private void onPong(Instance instance, InstanceReply reply) {
        instance.repliedAtMs = context.nowMs();
        String word = switch (reply) {
            case InstanceReply.Value value -> value.text();
            case InstanceReply.Failure failure -> failure.code();
            case InstanceReply.Items _ -> "";
        };
        boolean valid = word.equals("PONG") || word.equals("LOADING") || word.equals("MASTERDOWN");
        if (valid && !(instance instanceof PeerSentinel peer && peer.hasWrongId)) {
            instance.validReplyAtMs = context.nowMs();
            instance.silentSinceMs = Timing.NEVER;
        } else if (word.equals("NOAUTH")) {
            instance.warnOnce("it wants a password that this sentinel does not have");
        }
        if (instance instanceof ServerInstance server) {
            if (word.equals("PONG")) {
                server.rebootedAtMs = Timing.NEVER;
            } else if (word.equals("BUSY") && server.isDown() && !server.scriptKillSent) {
                server.scriptKillSent = true;
                server.commands.send(InstanceConnection.IGNORE, "SCRIPT", "KILL");
            }
        }
    }

    /** A server is asked for INFO more often while a decision may depend on its answer. */
    private long infoPeriodMs(ServerInstance server) {
        MonitoredGroup group = server.group;
        boolean settled = server.isPrimary()
                ? server.report.isPrimary
                : server.report.linkIsUp && !group.primary.isDown() && group.failover == null;
        long usualMs = context.ms(Timing.INFO_PERIOD);
        return settled ? usualMs : Math.min(usualMs, context.ms(Timing.PING_PERIOD));
    }

    private void sayHello(Instance instance) {
        SentinelOptions options = context.options;
        MonitoredGroup group = instance.group;
        Optional<InstanceAddress> self = InstanceAddress.of(
                options.announceIp.isEmpty() ? instance.commands.localIp : options.announceIp,
                options.announcePort == 0 ? context.host.port() : options.announcePort);
        instance.helloSentAtMs = context.nowMs();
        self.ifPresent(sender -> {
            InstanceAddress primary = context.names.shown(group.announcedPrimary().address);
            Hello hello = new Hello(sender, context.myId, context.currentEpoch, group.name, primary, group.configEpoch);
            instance.commands.sendAfterStore(
                    reply -> onHelloSent(instance, reply), "PUBLISH", Hello.CHANNEL, hello.text());
        });
    }

    private static void onHelloSent(Instance instance, InstanceReply reply) {
        if (reply instanceof InstanceReply.Failure failure && failure.code().equals("NOPERM")) {
            instance.warnOnce("its ACL does not let this sentinel publish to " + Hello.CHANNEL);
        }
    }
}
