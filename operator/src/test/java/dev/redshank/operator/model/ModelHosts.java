package dev.redshank.operator.model;

import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.WorkerNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Three workers, each in a zone of its own. A pod stays on its worker until it is evicted from there. */
public final class ModelHosts {
    public static final int COUNT = 3;

    private final WorkerNode.State[] states = {WorkerNode.State.READY, WorkerNode.State.READY, WorkerNode.State.READY};
    private final Map<PodIndex, Integer> moved = new HashMap<>();

    int indexOf(PodIndex index) {
        return moved.getOrDefault(index, (index.shard() + index.ordinal()) % COUNT);
    }

    public WorkerNode of(PodIndex index) {
        int host = indexOf(index);
        return new WorkerNode("host" + host, "zone" + host, states[host]);
    }

    public void place(PodIndex index, int host) {
        moved.put(index, host);
    }

    public void set(int host, WorkerNode.State state) {
        states[host] = state;
    }

    void restoreAll() {
        Arrays.fill(states, WorkerNode.State.READY);
    }

    /** As the scheduler would for a pod whose volume can follow it. */
    void reschedule(PodIndex index) {
        IntStream.range(0, COUNT)
                .filter(host -> states[host] == WorkerNode.State.READY)
                .findFirst()
                .ifPresent(host -> place(index, host));
    }
}
