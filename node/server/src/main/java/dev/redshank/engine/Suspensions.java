package dev.redshank.engine;

import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** All blocked clients, whatever they wait for. */
public final class Suspensions {
    private final Statistics statistics;
    private final Loop loop;
    private final Clock clock;
    private final Set<Suspension> all = new LinkedHashSet<>();

    public Suspensions(Statistics statistics, Loop loop, Clock clock) {
        this.statistics = statistics;
        this.loop = loop;
        this.clock = clock;
    }

    public int count() {
        return all.size();
    }

    public long countWithDeadline() {
        return all.stream().filter(Suspension::hasDeadline).count();
    }

    /**
     * Unblocks and closes the interruptible clients when the node becomes a replica, where what they wait for cannot
     * happen.
     */
    public void releaseForDemotion() {
        for (Suspension suspension : List.copyOf(all)) {
            if (suspension.isInterruptible()) {
                suspension.fail(
                        new ErrorReply(
                                "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)"));
                suspension.client().closeAfterReply();
            }
        }
    }

    Suspension suspend(Client client, Command command) {
        Suspension suspension = new Suspension(client, command, this, statistics, clock, loop);
        client.setSuspension(suspension);
        all.add(suspension);
        return suspension;
    }

    void remove(Suspension suspension) {
        all.remove(suspension);
    }
}
