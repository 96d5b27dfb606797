package dev.redshank.operator.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.plan.Step;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.ServerState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** A model cluster and its operator, in a world where everything that can happen does so at once. */
public record Simulation(ModelCluster cluster, OperatorLoop operator) {
    private static final int MAX_PASSES = 1000;
    private static final int PASSES_TO_GO_QUIET = 3;

    public static Simulation empty(boolean persistent) {
        return new Simulation(new ModelCluster(persistent), new OperatorLoop(persistent));
    }

    /** A healthy cluster with keys in every slot. */
    public static Simulation running(int shards, int replicas, boolean persistent) {
        Simulation simulation = empty(persistent);
        simulation.operator.edit(shards, replicas);
        simulation.converge();
        simulation.cluster.fill();
        return simulation;
    }

    public Simulation durable(int syncReplicas) {
        operator.setSyncReplicas(syncReplicas);
        cluster.setSyncReplicas(syncReplicas);
        converge();
        return this;
    }

    public Simulation inTwoZones() {
        operator.setZones(2);
        cluster.setSyncZones(2);
        converge();
        return this;
    }

    public Step plan() {
        cluster.tick(() -> true);
        return operator.plan(cluster.observe());
    }

    /** The steps taken, and last the first one that matches, which is planned but not taken. */
    public List<Step> runUntil(Predicate<Step> end) {
        List<Step> steps = new ArrayList<>();
        while (steps.size() < MAX_PASSES) {
            steps.add(plan());
            if (end.test(steps.getLast())) {
                return steps;
            }
            cluster.perform(steps.getLast(), ModelCluster.MOVE_STAGES);
        }
        throw new AssertionError("still at: " + steps.getLast().message() + "\n" + cluster.observe());
    }

    public List<Step> run(int reconciliations) {
        int[] planned = {0};
        return runUntil(_ -> ++planned[0] == reconciliations);
    }

    /** As a person would, with CLUSTER FAILOVER. */
    public void failOver(int shard) {
        ServerState replica = topology()
                .syncedReplicas(topology().primary(shard).orElseThrow())
                .getFirst();
        cluster.perform(new Step.Promote(replica, Step.Promotion.HANDOVER), 0);
        cluster.tick(() -> true);
    }

    /** Runs until the operator has had nothing to do for a while. */
    public List<Step> runUntilQuiet() {
        int[] idle = {0};
        return runUntil(step -> {
            idle[0] = step instanceof Step.Idle ? idle[0] + 1 : 0;
            return idle[0] == PASSES_TO_GO_QUIET;
        });
    }

    public List<Step> converge() {
        return runUntil(step -> step instanceof Step.Done);
    }

    public ObservedTopology topology() {
        return operator.topology(cluster.observe());
    }

    public PodIndex primary(int shard) {
        return topology().primary(shard).orElseThrow().pod().index();
    }

    public PodIndex replica(int shard) {
        return topology()
                .syncedReplicas(topology().primary(shard).orElseThrow())
                .getFirst()
                .pod()
                .index();
    }

    public void assertEveryKeyIsServed() {
        assertThat(cluster.slotsWithMisplacedKeys().format())
                .as("slots whose owner lacks keys")
                .isEmpty();
    }
}
