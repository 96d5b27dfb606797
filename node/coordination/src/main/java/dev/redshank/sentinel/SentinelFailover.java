package dev.redshank.sentinel;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One attempt by this sentinel to replace a group's primary, from the election to the switch. */
final class SentinelFailover {
    /** In lower case these are the values of {@code failover-state}. */
    enum Stage {
        WAIT_START,
        SELECT_SLAVE,
        SEND_SLAVEOF_NOONE,
        WAIT_PROMOTION,
        RECONF_SLAVES
    }

    final long epoch;
    final boolean forced;
    final ReplicaReconfiguration reconfiguration;
    private final SentinelContext context;
    private final MonitoredGroup group;
    private final SentinelElection election;
    private final long startedAtMs;
    private Stage stage = Stage.WAIT_START;
    private long stageAtMs;
    private @Nullable ServerInstance chosen;

    SentinelFailover(
            SentinelContext context, MonitoredGroup group, SentinelElection election, long epoch, boolean forced) {
        this.context = context;
        this.group = group;
        this.election = election;
        this.epoch = epoch;
        this.forced = forced;
        reconfiguration = new ReplicaReconfiguration(context, group);
        startedAtMs = context.nowMs();
        stageAtMs = startedAtMs;
        group.replicas.forEach(ServerInstance::wantReport);
    }

    Stage stage() {
        return stage;
    }

    boolean isCampaigning() {
        return stage == Stage.WAIT_START && !forced;
    }

    boolean hasChosen(ServerInstance server) {
        return server.equals(chosen);
    }

    /** The chosen replica, once it has become a primary. */
    Optional<ServerInstance> promoted() {
        return stage == Stage.RECONF_SLAVES ? Optional.ofNullable(chosen) : Optional.empty();
    }

    /** Takes as many steps as it can. None is taken before the outcome of the last is on disk. */
    void advance() {
        Stage before = null;
        while (stage != before && equals(group.failover) && context.store.isCurrent()) {
            before = stage;
            switch (stage) {
                case WAIT_START -> awaitVotes();
                case SELECT_SLAVE -> select();
                case SEND_SLAVEOF_NOONE -> promote(requireNonNull(chosen));
                case WAIT_PROMOTION -> awaitPromotion(requireNonNull(chosen));
                case RECONF_SLAVES -> reconfigureReplicas(requireNonNull(chosen));
            }
        }
    }

    private void awaitVotes() {
        long limitMs = Math.min(context.ms(Timing.ELECTION_TIMEOUT), group.options.failoverTimeoutMs);
        SentinelElection.Outcome outcome = forced ? SentinelElection.Outcome.WON : election.count(group, epoch);
        // Votes that come late, as after a pause, are stale: their givers may have moved on.
        boolean late = !forced && context.since(startedAtMs) > limitMs;
        if (outcome == SentinelElection.Outcome.WON && !late) {
            context.events.warn("+elected-leader", group.primary);
            if (!context.crashesAt(SimulatedCrash.CRASH_AFTER_ELECTION)) {
                enter(Stage.SELECT_SLAVE);
                context.events.warn("+failover-state-select-slave", group.primary);
            }
        } else if (outcome != SentinelElection.Outcome.OPEN || late) {
            abort("-failover-abort-not-elected");
            if (outcome == SentinelElection.Outcome.SPLIT) {
                election.retrySoon(group);
            }
        }
    }

    private void select() {
        // Offsets from before the primary fell silent could favour a replica that has since fallen behind.
        boolean awaitsReport = group.replicas.stream()
                .anyMatch(replica ->
                        replica.commands.isOpen() && !replica.isDown() && replica.reportAskedAtMs < startedAtMs);
        if (awaitsReport && context.since(startedAtMs) < context.ms(Timing.PING_PERIOD)) {
            return;
        }
        chosen = ReplicaChoice.best(context, group).orElse(null);
        if (chosen == null) {
            abort("-failover-abort-no-good-slave");
        } else {
            context.events.warn("+selected-slave", chosen);
            enter(Stage.SEND_SLAVEOF_NOONE);
            context.events.notice("+failover-state-send-slaveof-noone", chosen);
        }
    }

    private void promote(ServerInstance replica) {
        // Its voters hold back for two timeouts. A leader that TILT or its disk has kept for longer has lost its turn.
        if (hasTimedOut() || context.since(startedAtMs) > 2 * group.options.failoverTimeoutMs) {
            abort("-failover-abort-slave-timeout");
        } else if (replica.canBeReconfigured()) {
            replica.promote();
            enter(Stage.WAIT_PROMOTION);
            context.events.notice("+failover-state-wait-promotion", replica);
        }
    }

    private void awaitPromotion(ServerInstance replica) {
        if (replica.report.isPrimary && replica.reportAskedAtMs >= stageAtMs) {
            group.configEpoch = epoch;
            enter(Stage.RECONF_SLAVES);
            context.store.changed();
            context.events.warn("+promoted-slave", replica);
            context.events.warn("+failover-state-reconf-slaves", group.primary);
            context.events.primaryMoved(group, "leader", group.primary.address, replica.address);
            group.announceSoon();
        } else if (hasTimedOut()) {
            abort("-failover-abort-slave-timeout");
        } else if (replica.commands.dialledAtMs > replica.reconfiguredAtMs && replica.canBeReconfigured()) {
            // The command may have been lost with the connection that carried it.
            replica.promote();
        }
    }

    private void reconfigureReplicas(ServerInstance promoted) {
        if (context.crashesAt(SimulatedCrash.CRASH_AFTER_PROMOTION)) {
            return;
        }
        // A new primary that has failed in turn is replaced like any other, which needs this failover to be over.
        if (!promoted.isDown() && !reconfiguration.advance(promoted)) {
            if (!hasTimedOut()) {
                return;
            }
            context.events.warn("+failover-end-for-timeout", group.primary);
            reconfiguration.tellTheRest(promoted);
        }
        context.events.warn("+failover-end", group.primary);
        group.switchTo(promoted.address);
    }

    private boolean hasTimedOut() {
        return context.since(stageAtMs) > group.options.failoverTimeoutMs;
    }

    private void enter(Stage next) {
        stage = next;
        stageAtMs = context.nowMs();
    }

    private void abort(String event) {
        context.events.warn(event, group.primary);
        group.failover = null;
    }
}
