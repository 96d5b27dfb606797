package dev.redshank.operator.model;

import dev.redshank.operator.topology.Host;
import dev.redshank.operator.topology.Seat;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Three workers, each in a zone of its own. A seat stays on its worker until it is evicted from there. */
public final class ModelHosts {
    public static final int COUNT = 3;

    private final Host.State[] states = {Host.State.READY, Host.State.READY, Host.State.READY};
    private final Map<Seat, Integer> moved = new HashMap<>();

    int indexOf(Seat seat) {
        return moved.getOrDefault(seat, (seat.shard() + seat.ordinal()) % COUNT);
    }

    public Host of(Seat seat) {
        int index = indexOf(seat);
        return new Host("host" + index, "zone" + index, states[index]);
    }

    public void place(Seat seat, int host) {
        moved.put(seat, host);
    }

    public void set(int host, Host.State state) {
        states[host] = state;
    }

    void restoreAll() {
        Arrays.fill(states, Host.State.READY);
    }

    /** As the scheduler would for a pod whose volume can follow it. */
    void reschedule(Seat seat) {
        IntStream.range(0, COUNT)
                .filter(host -> states[host] == Host.State.READY)
                .findFirst()
                .ifPresent(host -> place(seat, host));
    }
}
