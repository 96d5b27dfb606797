package dev.redshank.operator.model;

import dev.redshank.api.Recovery;
import dev.redshank.api.RedisClusterSpec;
import dev.redshank.api.RedisClusterStatus;
import dev.redshank.api.Storage;
import dev.redshank.operator.plan.Planner;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.status.Failovers;
import dev.redshank.operator.status.ResourceStatus;
import dev.redshank.operator.status.StatusReport;
import dev.redshank.operator.topology.DesiredState;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.ObservedTopology;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** The operator without Kubernetes. Like the real one it remembers nothing between reconciliations but the status. Each takes a second. */
public final class OperatorLoop {
    public static final int REBALANCE_DELAY = 20;

    private final boolean persistent;
    private int shards;
    private int replicas;
    private int syncReplicas;
    private int zones = 1;
    private Recovery.Policy recovery = Recovery.Policy.Wait;
    private Storage.Fate whenScaled = Storage.Fate.Delete;
    private RedisClusterSpec spec;
    private long generation;
    private Instant now = Instant.EPOCH;
    private boolean acceptsDataLoss;
    private RedisClusterStatus status = RedisClusterStatus.EMPTY;

    public OperatorLoop(boolean persistent) {
        this.persistent = persistent;
    }

    public void edit(int newShards, int newReplicas) {
        shards = newShards;
        replicas = newReplicas;
        generation++;
        spec = Specs.cluster("""
                        shards: %d, replicasPerShard: %d, storage: {size: 8Gi, ephemeral: %s, retention: {whenScaled: %s}},
                          recovery: {policy: %s}, durability: {syncReplicas: %d, zones: %d}, placement: {rebalancePrimaries: true, rebalanceDelaySeconds: %d}""".formatted(
                        shards, replicas, !persistent, whenScaled, recovery, syncReplicas, zones, REBALANCE_DELAY))
                .getSpec();
    }

    void setSyncReplicas(int count) {
        syncReplicas = count;
        edit(shards, replicas);
    }

    public void setZones(int count) {
        zones = count;
        edit(shards, replicas);
    }

    public void allowTakeover(boolean allowed) {
        recovery = allowed ? Recovery.Policy.Takeover : Recovery.Policy.Wait;
        edit(shards, replicas);
    }

    public void retainVolumes(boolean retained) {
        whenScaled = retained ? Storage.Fate.Retain : Storage.Fate.Delete;
        edit(shards, replicas);
    }

    public void acceptDataLoss() {
        acceptsDataLoss = true;
    }

    public void clearStatus() {
        status = RedisClusterStatus.EMPTY;
    }

    public void letTimePass(int seconds) {
        now = now.plusSeconds(seconds);
    }

    public RedisClusterStatus status() {
        return status;
    }

    public ObservedTopology topology(Observation seen) {
        Set<String> stablePrimaries = Failovers.primariesSince(status, now.minusSeconds(REBALANCE_DELAY));
        return new ObservedTopology(DesiredState.of(spec, acceptsDataLoss, status, stablePrimaries), seen);
    }

    public Step plan(Observation seen) {
        letTimePass(1);
        ObservedTopology topology = topology(seen);
        Step step = Planner.next(topology);
        status = new StatusReport(status, generation, "", now)
                .of(topology, step, List.of(), new ResourceStatus(null, null));
        acceptsDataLoss &= !topology.hasFullCoverage();
        return step;
    }
}
