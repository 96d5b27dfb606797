package dev.redshank.feature.cluster;

import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Pauses;
import dev.redshank.feature.bus.ClusterDriver;
import dev.redshank.feature.diagnostics.SlotStatistics;
import dev.redshank.feature.pubsub.PubSub;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.replication.Upstream;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.platform.Loop;

/** Keeps the rest of the node in step with the protocol's state. */
public final class ProtocolOwner implements ClusterDriver.Owner {
    private final SlotStatistics slotStatistics;
    private final ClusterProtocol protocol;
    private final EffectHandler effects;
    private final AtomicMoves moves;
    private final SlotStateFeed slotStates;
    private final Router router;
    private final Pauses pauses;
    private final PubSub pubSub;
    private final Replication replication;
    private final Loop loop;
    private long routedVersion;
    private boolean routedOk;
    private boolean couldFollow;

    public ProtocolOwner(
            ClusterProtocol protocol,
            EffectHandler effects,
            AtomicMoves moves,
            SlotStateFeed slotStates,
            Router router,
            Pauses pauses,
            PubSub pubSub,
            Replication replication,
            Loop loop,
            SlotStatistics slotStatistics) {
        this.slotStatistics = slotStatistics;
        this.protocol = protocol;
        this.effects = effects;
        this.moves = moves;
        this.slotStates = slotStates;
        this.router = router;
        this.pauses = pauses;
        this.pubSub = pubSub;
        this.replication = replication;
        this.loop = loop;
    }

    @Override
    public void perform(ClusterEffect effect) {
        effects.perform(effect);
    }

    @Override
    public void settled() {
        obeyPromises();
        if (effects.isHandingOver()
                || protocol.isRecovering()
                || protocol.leadership().isWaitingToLead()) {
            pauses.begin(Pauses.Reason.CLUSTER);
        } else {
            pauses.end(Pauses.Reason.CLUSTER);
        }
        moves.reconcile();
        slotStates.sendChanges();
        if (routedVersion != protocol.topology().version() || routedOk != protocol.isOk()) {
            routedVersion = protocol.topology().version();
            routedOk = protocol.isOk();
            router.releaseBlockedClients();
            SlotSet ours = protocol.topology()
                    .primaryOrSelf(protocol.topology().myself())
                    .slots();
            slotStatistics.keepOnly(ours);
            pubSub.dropShardChannels(slot -> !ours.contains(slot));
        }
    }

    /** A replica that has promised another member's ballot must acknowledge its primary no more. */
    private void obeyPromises() {
        Upstream upstream = replication.upstream();
        boolean mayFollow = protocol.leadership().mayFollowPrimary();
        if (upstream != null && upstream.isActive() && !mayFollow) {
            upstream.disconnect("a member of this shard has asked for a promise to a higher ballot");
        } else if (mayFollow && !couldFollow) {
            loop.post(replication::tick);
        }
        couldFollow = mayFollow;
    }
}
