package dev.redshank.operator.access;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The random key behind the operator's password, the replication password and the bus secret. A stage ends only when
 * every node has it, so whatever one node sends, all others accept.
 *
 * @param active what nodes and the operator log in with
 * @param other accepted as well
 * @param rotation the request that this key answers
 * @param busRequiresProof false while a node that knows of no bus secret may be a member
 */
public record ClusterKey(
        Stage stage, String active, @Nullable String other, String rotation, boolean busRequiresProof) {
    public enum Stage {
        /** The nodes were started without this key, and only the default user's password opens them. */
        ADOPTING,
        STEADY,
        /** The other key is the next one. */
        OFFERING,
        /** The other key is the last one. */
        RETIRING
    }

    public static ClusterKey first(String key, String rotation, boolean nodesExist) {
        return new ClusterKey(nodesExist ? Stage.ADOPTING : Stage.STEADY, key, null, rotation, !nodesExist);
    }

    /** The stage that follows once every node has this one. */
    public ClusterKey advance(String wantedRotation, Supplier<String> newKey) {
        return switch (stage) {
            case STEADY ->
                wantedRotation.isEmpty() || wantedRotation.equals(rotation)
                        ? this
                        : new ClusterKey(Stage.OFFERING, active, newKey.get(), wantedRotation, busRequiresProof);
            case OFFERING ->
                new ClusterKey(Stage.RETIRING, Objects.requireNonNull(other), active, rotation, busRequiresProof);
            case ADOPTING, RETIRING -> new ClusterKey(Stage.STEADY, active, null, rotation, busRequiresProof);
        };
    }

    public ClusterKey requiringProof(boolean required) {
        return new ClusterKey(stage, active, other, rotation, required);
    }

    /** No such password tells anything of the key, or of the password for another purpose. */
    Passwords passwordsFor(String purpose) {
        return new Passwords(
                Account.hash(purpose + ":" + active), other == null ? null : Account.hash(purpose + ":" + other));
    }

    @Override
    public String toString() {
        return stage.name();
    }
}
