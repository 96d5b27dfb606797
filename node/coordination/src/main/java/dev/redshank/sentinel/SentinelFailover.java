package dev.redshank.sentinel;

import java.util.Optional;

/** One attempt by this sentinel to replace a group's primary, from the election to the switch. */
final class SentinelFailover {
    private sealed interface Stage {}

    private record AwaitingVotes() implements Stage {}

    private record Selecting() implements Stage {}

    private record Promoting(ServerInstance replica) implements Stage {}

    private record AwaitingPromotion(ServerInstance replica) implements Stage {}

    private record Reconfiguring(ServerInstance promoted) implements Stage {}

    final long epoch;
    final boolean forced;
    final ReplicaReconfiguration reconfiguration;
    private final SentinelContext context;
    private final MonitoredGroup group;
    private final SentinelElection election;
    private final long startedAtMs;
    private Stage stage = new AwaitingVotes();
    private long stageAtMs;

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

    /** The value of {@code failover-state} in SENTINEL MASTER. */
    String stateName() {
        return switch (stage) {
            case AwaitingVotes _ -> "wait_start";
            case Selecting _ -> "select_slave";
            case Promoting _ -> "send_slaveof_noone";
            case AwaitingPromotion _ -> "wait_promotion";
            case Reconfiguring _ -> "reconf_slaves";
        };
    }

    boolean isCampaigning() {
        return stage instanceof AwaitingVotes && !forced;
    }

    boolean hasChosen(ServerInstance server) {
        return switch (stage) {
            case AwaitingVotes _, Selecting _ -> false;
            case Promoting(ServerInstance replica) -> server.equals(replica);
            case AwaitingPromotion(ServerInstance replica) -> server.equals(replica);
            case Reconfiguring(ServerInstance promoted) -> server.equals(promoted);
        };
    }

    /** The chosen replica, once it has become a primary. */
    Optional<ServerInstance> promoted() {
        return stage instanceof Reconfiguring(ServerInstance promoted) ? Optional.of(promoted) : Optional.empty();
    }

    /** Takes as many steps as it can. None is taken before the outcome of the last is on disk. */
    void advance() {
        Stage before = null;
        while (!stage.equals(before) && equals(group.failover) && context.store.isCurrent()) {
            before = stage;
            switch (stage) {
                case AwaitingVotes _ -> awaitVotes();
                case Selecting _ -> select();
                case Promoting(ServerInstance replica) -> promote(replica);
                case AwaitingPromotion(ServerInstance replica) -> awaitPromotion(replica);
                case Reconfiguring(ServerInstance promoted) -> reconfigureReplicas(promoted);
            }
        }
    }

    private void awaitVotes() {
        long limitMs = Math.min(context.ms(Timing.ELECTION_TIMEOUT), group.options.failoverTimeoutMs);
        SentinelElection.Outcome outcome = forced ? SentinelElection.Outcome.WON : election.count(group, epoch);
        // Votes that arrive late, as after a pause, do not count, because the voters may since have backed another.
        boolean late = !forced && context.since(startedAtMs) > limitMs;
        if (outcome == SentinelElection.Outcome.WON && !late) {
            context.events.warn("+elected-leader", group.primary);
            if (!context.crashesAt(SimulatedCrash.CRASH_AFTER_ELECTION)) {
                enter(new Selecting());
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
        // Wait for fresh INFO, because offsets from before the primary failed could favour a replica that fell behind.
        boolean awaitsReport = group.replicas.stream()
                .anyMatch(replica ->
                        replica.commands.isOpen() && !replica.isDown() && replica.reportAskedAtMs < startedAtMs);
        if (awaitsReport && context.since(startedAtMs) < context.ms(Timing.PING_PERIOD)) {
            return;
        }
        ServerInstance chosen = ReplicaChoice.best(context, group).orElse(null);
        if (chosen == null) {
            abort("-failover-abort-no-good-slave");
        } else {
            context.events.warn("+selected-slave", chosen);
            enter(new Promoting(chosen));
            context.events.notice("+failover-state-send-slaveof-noone", chosen);
        }
    }

    private void promote(ServerInstance replica) {
        // The voters start no failover of their own for two timeouts. A leader that TILT or its disk has delayed for
        // longer must abort, because another may have been elected.
        if (hasTimedOut() || context.since(startedAtMs) > 2 * group.options.failoverTimeoutMs) {
            abort("-failover-abort-slave-timeout");
        } else if (replica.canBeReconfigured()) {
            replica.promote();
            enter(new AwaitingPromotion(replica));
            context.events.notice("+failover-state-wait-promotion", replica);
        }
    }

    private void awaitPromotion(ServerInstance replica) {
        if (replica.report.isPrimary && replica.reportAskedAtMs >= stageAtMs) {
            group.configEpoch = epoch;
            enter(new Reconfiguring(replica));
            context.store.changed();
            context.events.warn("+promoted-slave", replica);
            context.events.warn("+failover-state-reconf-slaves", group.primary);
            context.events.primaryMoved(group, "leader", group.primary.address, replica.address);
            group.announceSoon();
        } else if (hasTimedOut()) {
            abort("-failover-abort-slave-timeout");
        } else if (replica.commands.dialledAtMs > replica.reconfiguredAtMs && replica.canBeReconfigured()) {
            // Send the command again, because it may have been lost with the connection that carried it.
            replica.promote();
        }
    }

    private void reconfigureReplicas(ServerInstance promoted) {
        if (context.crashesAt(SimulatedCrash.CRASH_AFTER_PROMOTION)) {
            return;
        }
        // If the promoted replica is down too, this failover ends at once, so that another one can replace it.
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
