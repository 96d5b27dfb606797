package dev.redshank.operator.model;

import dev.redshank.api.RedisClusterStatus;
import dev.redshank.operator.plan.Planner;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.status.StatusReport;
import dev.redshank.operator.topology.Goal;
import dev.redshank.operator.topology.Observation;
import dev.redshank.operator.topology.Topology;
import java.time.Instant;
import java.util.List;

/** The operator without Kubernetes. Like the real one it remembers nothing between passes but the status. */
public final class OperatorLoop {
    private final boolean persistent;
    private int shards;
    private int replicas;
    private long generation;
    private long passes;
    private boolean acceptsDataLoss;
    private RedisClusterStatus status = RedisClusterStatus.EMPTY;

    public OperatorLoop(boolean persistent) {
        this.persistent = persistent;
    }

    public void edit(int newShards, int newReplicas) {
        shards = newShards;
        replicas = newReplicas;
        generation++;
    }

    public void acceptDataLoss() {
        acceptsDataLoss = true;
    }

    public void clearStatus() {
        status = RedisClusterStatus.EMPTY;
    }

    public RedisClusterStatus status() {
        return status;
    }

    public Topology topology(Observation seen) {
        return new Topology(Goal.of(shards, replicas, persistent, acceptsDataLoss, status), seen);
    }

    public Step plan(Observation seen) {
        Topology topology = topology(seen);
        Step step = Planner.next(topology);
        status =
                new StatusReport(status, generation, "", Instant.ofEpochSecond(++passes)).of(topology, step, List.of());
        return step;
    }
}
