package dev.redshank.server;

import dev.redshank.engine.LateBound;
import dev.redshank.feature.acl.AccessControl;
import dev.redshank.feature.acl.AclCommands;
import dev.redshank.feature.acl.DenialLog;
import dev.redshank.feature.acl.UserFiles;
import dev.redshank.feature.acl.Users;
import dev.redshank.feature.admin.ClientDescription;
import dev.redshank.feature.diagnostics.CommandLogs;
import dev.redshank.feature.diagnostics.HotKeys;
import dev.redshank.feature.diagnostics.LatencyMonitor;
import dev.redshank.feature.diagnostics.Monitors;
import dev.redshank.feature.diagnostics.SlotStatistics;
import dev.redshank.feature.pubsub.PubSub;
import dev.redshank.feature.pubsub.PublishRelay;
import dev.redshank.feature.tracking.Tracking;
import dev.redshank.platform.Clock;

/** Builds the features that need only the engine: diagnostics, pub/sub, tracking and access control. */
final class ClientWiring {
    final LateBound<PublishRelay> relay = new LateBound<>();

    final CommandLogs commandLogs;
    final HotKeys hotKeys;
    final SlotStatistics slotStatistics;
    final LatencyMonitor latency;
    final Monitors monitors;
    final PubSub pubSub;
    final Tracking tracking;
    final ClientDescription description;
    final AccessControl access;
    final AclCommands aclCommands;

    ClientWiring(Environment environment, EngineWiring engine) {
        Settings settings = environment.settings();
        Clock clock = environment.clock();

        hotKeys = new HotKeys(environment.system(), clock);
        slotStatistics = new SlotStatistics(settings.diagnostics);
        commandLogs = new CommandLogs(settings.diagnostics, engine.callStack, engine.clientHeap.part(), clock);
        latency = new LatencyMonitor(settings.diagnostics, engine.commands, clock);
        monitors = new Monitors(clock);
        pubSub =
                new PubSub(engine.keyspace.storage(), relay, settings.pubSub, engine.clients, engine.clientHeap.part());
        tracking = new Tracking(settings.tracking, engine.clients, engine.callStack, engine.clientHeap);
        description = new ClientDescription(engine.watches, clock);

        Users users = new Users(settings.access, engine.callStack, engine.commands, engine.clients);
        UserFiles files = new UserFiles(users, settings.access, settings.server.directory, environment.loop());
        DenialLog denials = new DenialLog(description::of, settings.access, clock);
        access = new AccessControl(users, files, settings.access, engine.callStack, engine.commands, denials);
        aclCommands = new AclCommands(users, files, denials, environment.secureRandom(), engine.commands);
    }
}
