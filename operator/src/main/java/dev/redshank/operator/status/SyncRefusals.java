package dev.redshank.operator.status;

import dev.redshank.api.RedisClusterStatus.ReplicaAhead;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reports the replicas that will not or cannot follow their primary. */
final class SyncRefusals {
    /**
     * A refusal is reported only after this long, because in an ordinary failover a replica may refuse for a few
     * seconds.
     */
    private static final Duration GRACE = Duration.ofSeconds(30);

    private SyncRefusals() {}

    static List<ReplicaAhead> replicasAhead(ObservedTopology topology, List<ReplicaAhead> previous, Instant now) {
        return topology.pods().stream()
                .filter(topology::isAhead)
                .map(pod -> {
                    ReplicaAhead before = previous.stream()
                            .filter(replica -> replica.pod().equals(pod.name()))
                            .findFirst()
                            .orElseGet(() -> new ReplicaAhead(
                                    pod.name(),
                                    now.truncatedTo(ChronoUnit.SECONDS).toString(),
                                    false));
                    // The replica must still be refusing, so that a long sync after a brief refusal raises no alarm.
                    boolean stillRefuses = topology.node(pod)
                                    .filter(ServerState::refusesItsSource)
                                    .isPresent()
                            && !now.isBefore(Instant.parse(before.since()).plus(GRACE));
                    return new ReplicaAhead(pod.name(), before.since(), before.lasting() || stillRefuses);
                })
                .toList();
    }

    static Condition condition(Conditions conditions, ObservedTopology topology, List<ReplicaAhead> ahead) {
        List<String> lasting = ahead.stream()
                .filter(ReplicaAhead::lasting)
                .map(ReplicaAhead::pod)
                .toList();
        String message = Stream.concat(
                        topology.pods().stream()
                                .filter(pod -> lasting.contains(pod.name()))
                                .map(SyncRefusals::describeAhead),
                        topology.nodes().stream()
                                .filter(ServerState::failedToApply)
                                .map(SyncRefusals::describeFailure))
                .collect(Collectors.joining(". "));
        return message.isEmpty()
                ? conditions.of(Conditions.SYNC_REFUSED, false, "AsExpected", "No replica refuses its primary")
                : conditions.of(
                        Conditions.SYNC_REFUSED, true, lasting.isEmpty() ? "ApplyFailed" : "SourceBehind", message);
    }

    private static String describeAhead(PodState pod) {
        return pod.name() + " refuses to sync, because its primary may lack writes that it has. To keep its data, run"
                + " CLUSTER FAILOVER FORCE or TAKEOVER on it; to discard that, CLUSTER REPLICATE <primary id> FORCE";
    }

    private static String describeFailure(ServerState node) {
        return node.name() + " could not apply " + node.info().refusal().command()
                + " from its primary, and cannot be promoted until a full sync has succeeded. If this recurs, read its log"
                + " and give it the primary's release";
    }
}
