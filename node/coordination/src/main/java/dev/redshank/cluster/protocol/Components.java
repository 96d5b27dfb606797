package dev.redshank.cluster.protocol;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.ClusterHealth;
import dev.redshank.cluster.core.LocalRole;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.ProtocolEnvironment;
import dev.redshank.cluster.durability.Leadership;
import dev.redshank.cluster.failover.FailoverElection;
import dev.redshank.cluster.failover.FailoverVoter;
import dev.redshank.cluster.failover.Handover;
import dev.redshank.cluster.failover.Lease;
import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.failover.Promotion;
import dev.redshank.cluster.failover.ReplicaMigration;
import dev.redshank.cluster.failover.RestartGuard;
import dev.redshank.cluster.membership.Bans;
import dev.redshank.cluster.membership.FailureDetector;
import dev.redshank.cluster.membership.GossipReader;
import dev.redshank.cluster.membership.Handshakes;
import dev.redshank.cluster.membership.Heartbeats;
import dev.redshank.cluster.membership.Links;
import dev.redshank.cluster.membership.Membership;
import dev.redshank.cluster.migration.Moves;
import dev.redshank.cluster.slots.OpenSlotTracker;
import dev.redshank.cluster.slots.RecentImports;
import dev.redshank.cluster.slots.ReleasedSlots;
import dev.redshank.cluster.slots.SlotAdmin;
import dev.redshank.cluster.slots.SlotClaims;
import dev.redshank.cluster.topology.Topology;

/** Builds the components of the protocol, each after those that it needs. */
final class Components {
    final ClusterContext context;
    final LocalRole role;
    final ClusterHealth health;
    final Messenger messenger;
    final Bans bans;
    final Links links;
    final Heartbeats heartbeats;
    final Handshakes handshakes;
    final Membership membership;
    final FailureDetector failures;
    final GossipReader gossip;
    final RecentImports recentImports;
    final SlotClaims claims;
    final SlotAdmin slotAdmin;
    final OpenSlotTracker openSlots;
    final ReleasedSlots releasedSlots;
    final Leadership leadership;
    final RestartGuard restartGuard;
    final FailoverVoter voter;
    final Lease lease;
    final Promotion promotion;
    final ManualFailover manualFailover;
    final Handover handover;
    final FailoverElection election;
    final ReplicaMigration replicaMigration;
    final Moves moves;

    Components(Topology topology, ProtocolEnvironment environment) {
        context = new ClusterContext(topology, environment);
        role = new LocalRole(context);
        health = new ClusterHealth(context);
        messenger = new Messenger(context, role, health);
        bans = new Bans(context);
        links = new Links(context);
        heartbeats = new Heartbeats(context, messenger, bans);
        handshakes = new Handshakes(context, links);
        membership = new Membership(context, links, handshakes, heartbeats, bans);
        failures = new FailureDetector(context, messenger, heartbeats, links);
        gossip = new GossipReader(context, membership, failures);
        recentImports = new RecentImports(context);
        claims = new SlotClaims(context, messenger, role, recentImports);
        slotAdmin = new SlotAdmin(context, role, recentImports);
        slotAdmin.adoptLoadedKeys();
        leadership = new Leadership(context, messenger, role);
        restartGuard = new RestartGuard(context, messenger);
        openSlots = new OpenSlotTracker(context);
        releasedSlots =
                new ReleasedSlots(context, messenger, heartbeats, slotAdmin, openSlots, restartGuard::isHolding);
        voter = new FailoverVoter(context, messenger, claims, restartGuard, leadership);
        lease = new Lease(context, heartbeats);
        promotion = new Promotion(context, role, leadership, lease);
        manualFailover = new ManualFailover(context, messenger, role, promotion, leadership);
        handover = new Handover(context, messenger, heartbeats);
        election = new FailoverElection(context, messenger, heartbeats, role, promotion, manualFailover, leadership);
        replicaMigration = new ReplicaMigration(context, role, health);
        moves = new Moves(context, messenger, role, restartGuard, election, leadership);
    }
}
