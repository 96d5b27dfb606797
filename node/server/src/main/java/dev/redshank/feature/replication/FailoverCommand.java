package dev.redshank.feature.replication;

import dev.redshank.engine.Call;
import dev.redshank.engine.Pauses;
import dev.redshank.log.Log;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** FAILOVER for a standalone primary: pause writes, wait until a replica has them all, then swap roles with it. */
public final class FailoverCommand {
    private static final long POLL_MS = 5;
    private static final long NO_DEADLINE = Long.MAX_VALUE;

    private record Plan(Optional<Endpoint> target, long deadlineMs, boolean force) {}

    private final Pauses pauses;
    private final Replication replication;
    private final Log log;
    private final Clock clock;
    private final Loop loop;
    private @Nullable Plan plan;
    private Loop.Timer poll = () -> {};

    public FailoverCommand(Pauses pauses, Replication replication, Log log, Clock clock, Loop loop) {
        this.pauses = pauses;
        this.replication = replication;
        this.log = log;
        this.clock = clock;
        this.loop = loop;
    }

    boolean isRunning() {
        return plan != null;
    }

    /** The name that INFO gives. */
    String state() {
        return plan == null ? "no-failover" : replication.isReplica() ? "failover-in-progress" : "waiting-for-sync";
    }

    void run(Call call) {
        if (call.isCluster()) {
            throw ErrorReply.err("FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER command instead.");
        }
        if (call.count() == 2 && call.is(1, "abort")) {
            if (plan == null) {
                throw ErrorReply.err("FAILOVER is not in progress.");
            }
            abort("it was aborted");
        } else {
            Plan wanted = parse(call);
            check(wanted);
            plan = wanted;
            pauses.begin(Pauses.Reason.FAILOVER);
            poll = loop.after(0, () -> advance(wanted));
        }
        call.reply().ok();
    }

    void settled(boolean accepted) {
        if (accepted) {
            end();
        } else if (plan != null) {
            abort("the target did not take over");
        }
    }

    private Plan parse(Call call) {
        Optional<Endpoint> target = Optional.empty();
        long deadlineMs = NO_DEADLINE;
        boolean force = false;
        for (int i = 1; i < call.count(); i++) {
            if (call.is(i, "timeout") && i + 1 < call.count() && deadlineMs == NO_DEADLINE) {
                long timeoutMs = call.longArg(++i);
                if (timeoutMs <= 0) {
                    throw ErrorReply.err("FAILOVER timeout must be greater than 0");
                }
                deadlineMs = clock.elapsedMs() + Math.min(timeoutMs, Long.MAX_VALUE / 2);
            } else if (call.is(i, "to") && i + 2 < call.count() && target.isEmpty()) {
                target = Optional.of(new Endpoint(call.text(++i), (int) call.longArg(++i, 0, 65535)));
            } else if (call.is(i, "force") && !force) {
                force = true;
            } else {
                throw ErrorReply.syntax();
            }
        }
        return new Plan(target, deadlineMs, force);
    }

    private void check(Plan wanted) {
        refuseIf(plan != null, "FAILOVER already in progress.");
        refuseIf(replication.isReplica(), "FAILOVER is not valid when server is a replica.");
        refuseIf(replication.replicas().all().isEmpty(), "FAILOVER requires connected replicas.");
        refuseIf(
                wanted.force() && (wanted.target().isEmpty() || wanted.deadlineMs() == NO_DEADLINE),
                "FAILOVER with force option requires both a timeout and target HOST and IP.");
        if (wanted.target().isPresent()) {
            refuseIf(candidates(wanted).findAny().isEmpty(), "FAILOVER target HOST and PORT is not a replica.");
            refuseIf(
                    candidates(wanted).noneMatch(replica -> replica.state() == Replica.State.ONLINE),
                    "FAILOVER target replica is not online.");
        }
    }

    private static void refuseIf(boolean condition, String message) {
        if (condition) {
            throw ErrorReply.err(message);
        }
    }

    private Stream<Replica> candidates(Plan wanted) {
        return replication.replicas().all().stream()
                .filter(replica ->
                        wanted.target().map(replica.address()::equals).orElse(true));
    }

    /**
     * Polls until a replica has the whole stream. Asking for acknowledgements would move the offset again, so it waits
     * for those that come each second.
     */
    private void advance(Plan running) {
        long offset = replication.history().offset();
        boolean late = clock.elapsedMs() >= running.deadlineMs();
        Optional<Endpoint> successor = candidates(running)
                .filter(replica -> replica.state() == Replica.State.ONLINE && replica.ackedOffset() == offset)
                .map(Replica::address)
                .findFirst()
                .or(() -> running.target().filter(_ -> late && running.force()));
        if (successor.isPresent()) {
            replication.guard().release();
            replication.replicateFrom(successor.get(), true);
        } else if (late) {
            abort("no replica caught up in time");
        } else {
            poll = loop.after(POLL_MS, () -> advance(running));
        }
    }

    private void abort(String why) {
        log.warning("FAILOVER ended without a change of roles: " + why);
        replication.becomePrimary(false);
        end();
    }

    private void end() {
        poll.cancel();
        plan = null;
        pauses.end(Pauses.Reason.FAILOVER);
    }
}
