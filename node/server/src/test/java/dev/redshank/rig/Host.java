package dev.redshank.rig;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A machine on the simulated network, with the links that have something for it. */
final class Host {
    static final long NEVER = Long.MAX_VALUE;

    /** Null for the machine of the tests' own clients, which no fault cuts off. */
    final RigNode node;

    final Set<SimulatedLink> links = new LinkedHashSet<>();
    String ip = SimulatedNetwork.LOOPBACK;

    /** A machine without power answers nothing, not even with a refusal. */
    boolean isOff;

    private List<SimulatedLink> pending = new ArrayList<>();
    private long dueNanos = NEVER;

    Host(RigNode node) {
        this.node = node;
    }

    /** When a link next has something to deliver. */
    long dueNanos() {
        return dueNanos;
    }

    void wake(SimulatedLink link, long atNanos) {
        if (!link.isPending) {
            link.isPending = true;
            pending.add(link);
        }
        dueNanos = Math.min(dueNanos, atNanos);
    }

    /** Has the links that a fault held back looked at again. */
    void wakeAll() {
        dueNanos = pending.isEmpty() ? NEVER : 0;
    }

    /** Gives the handlers what has arrived. */
    void poll(long nowNanos) {
        if (dueNanos > nowNanos) {
            return;
        }
        List<SimulatedLink> due = pending;
        pending = new ArrayList<>();
        dueNanos = NEVER;
        for (SimulatedLink link : due) {
            link.isPending = false;
            link.deliver(nowNanos);
        }
    }
}
