package dev.redshank.engine;

import dev.redshank.engine.spec.Flag;
import dev.redshank.platform.Clock;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;

/**
 * Pauses writes, or all commands, for as long as any reason lasts. A postponed command passes every check again
 * afterwards.
 */
public final class Pauses {
    /** Why the node is paused. Reasons begin and end independently of each other. */
    public enum Reason {
        CLIENT_PAUSE_WRITE,
        CLIENT_PAUSE_ALL,
        FAILOVER,
        CLUSTER,
        SHUTDOWN,
        RELOAD
    }

    private static final Set<Reason> CLIENT_PAUSES = EnumSet.of(Reason.CLIENT_PAUSE_WRITE, Reason.CLIENT_PAUSE_ALL);

    private final ExpiryControl expiryControl;
    private final Clock clock;
    private final Set<Reason> reasons = EnumSet.noneOf(Reason.class);
    private final Set<Client> postponed = new LinkedHashSet<>();

    public Pauses(ExpiryControl expiryControl, Clock clock) {
        this.expiryControl = expiryControl;
        this.clock = clock;
    }

    /** Begins a pause. Expiry, eviction and the stream from the primary are paused too, so the data does not change. */
    public void begin(Reason reason) {
        reasons.add(reason);
        expiryControl.set(ExpiryControl.Obstacle.WRITES_PAUSED, true);
    }

    public void end(Reason reason) {
        if (reasons.remove(reason)) {
            expiryControl.set(ExpiryControl.Obstacle.WRITES_PAUSED, writesArePaused());
            retryPostponed();
        }
    }

    public boolean writesArePaused() {
        return !reasons.isEmpty();
    }

    /** Whether there is a pause that no client has asked for, as in a failover. */
    public boolean isPausedByNode() {
        return writesArePaused() && !CLIENT_PAUSES.containsAll(reasons);
    }

    public Set<Reason> reasons() {
        return Collections.unmodifiableSet(reasons);
    }

    public int postponedCount() {
        return postponed.size();
    }

    /** Lets every postponed client dispatch its command again. */
    public void retryPostponed() {
        for (Client client : postponed) {
            client.set(ClientFlag.POSTPONED, false);
            client.set(ClientFlag.AWAITS_DECODING, false);
            Objects.requireNonNull(client.connection()).processSoon();
        }
        postponed.clear();
    }

    public boolean holdsBack(int flags) {
        return !reasons.isEmpty() && (Flag.mayWrite(flags) || reasons.contains(Reason.CLIENT_PAUSE_ALL));
    }

    void postpone(Client client) {
        client.set(ClientFlag.POSTPONED, true);
        client.identity().lastActiveMs = clock.elapsedMs();
        postponed.add(client);
    }

    public void forget(Client client) {
        postponed.remove(client);
    }
}
