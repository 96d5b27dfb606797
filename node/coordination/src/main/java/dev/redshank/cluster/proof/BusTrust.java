package dev.redshank.cluster.proof;

import dev.redshank.cluster.topology.NodeId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which peers are trusted. When {@code cluster-secret} changes, the other members have not changed yet, so each
 * gets a grace period. It is trusted as before until it proves the new secret, or until no member has done so for too
 * long.
 */
public final class BusTrust {
    static final int MAX_RETIRED = 3;

    private final Set<NodeId> inGracePeriod = new HashSet<>();
    private final List<String> retired = new ArrayList<>();
    private BusSecrets secrets = BusSecrets.NONE;
    private List<String> accepted = List.of();
    private boolean wasOpen;
    private long progressAtMs;
    private long version;

    public void change(BusSecrets next, Collection<NodeId> peers, long nowMs) {
        if (!next.secret().equals(secrets.secret())) {
            retired.addAll(0, accepted);
            wasOpen |= !secrets.closeTheBus();
            inGracePeriod.addAll(peers);
            progressAtMs = nowMs;
        }
        secrets = next;
        accepted = next.accepted();
        // An administrator who uses cluster-secret-also or cluster-secret-required ends the transition by hand, and
        // that must take effect at once, so those settings leave no grace period behind.
        wasOpen &= next.closeTheBus();
        retired.removeAll(accepted);
        retired.subList(Math.min(MAX_RETIRED, retired.size()), retired.size()).clear();
        version++;
        advance(_ -> false, nowMs);
    }

    /** Ends the grace period of each member that no longer needs it. Returns the members whose time ran out instead. */
    public Set<NodeId> advance(Predicate<NodeId> hasCaughtUp, long nowMs) {
        if (inGracePeriod.removeIf(hasCaughtUp)) {
            progressAtMs = nowMs;
        }
        boolean changing = wasOpen || !retired.isEmpty();
        if (changing && !inGracePeriod.isEmpty() && nowMs - progressAtMs < secrets.graceMs()) {
            return Set.of();
        }
        Set<NodeId> late = changing && secrets.closeTheBus() ? Set.copyOf(inGracePeriod) : Set.of();
        version += retired.size();
        inGracePeriod.clear();
        retired.clear();
        wasOpen = false;
        return late;
    }

    /** {@code proved} is the secret that the link has proved, and {@code sender} is the id that its messages claim. */
    boolean trusts(@Nullable String proved, @Nullable NodeId sender) {
        return !secrets.closeTheBus()
                || accepts(proved)
                || (inGracePeriod.contains(sender) && (wasOpen || retired.contains(proved)));
    }

    boolean accepts(@Nullable String proved) {
        return proved != null && accepted.contains(proved);
    }

    List<String> accepted() {
        return accepted;
    }

    /** The accepted secrets, and then those that are kept for members that have not changed yet. */
    List<String> held() {
        return Stream.concat(accepted.stream(), retired.stream()).toList();
    }

    /** Rises whenever {@link #held} may have changed. */
    long version() {
        return version;
    }
}
