package dev.redshank.operator.model;

import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.WorkerNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Three workers, at first each in a zone of its own. A pod stays on its worker until it is evicted from there. */
public final class ModelHosts {
    public static final int COUNT = 3;

    private final WorkerNode.State[] states = {WorkerNode.State.READY, WorkerNode.State.READY, WorkerNode.State.READY};
    private List<String> zones = List.of("zone0", "zone1", "zone2");
    private final Map<PodIndex, Integer> moved = new HashMap<>();
    private int pinnedTo;

    int indexOf(PodIndex index) {
        int usual = index.shard() + index.ordinal();
        return pinnedTo > 0 ? usual % pinnedTo : moved.getOrDefault(index, usual % COUNT);
    }

    public WorkerNode of(PodIndex index) {
        int host = indexOf(index);
        return new WorkerNode("host" + host, zones.get(host), states[host]);
    }

    public void setZones(String first, String second, String third) {
        zones = List.of(first, second, third);
    }

    /** A shard's pods take turns on this many workers, and return there after an eviction, as with zonal volumes. */
    public void pinPodsToFirst(int workers) {
        pinnedTo = workers;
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
