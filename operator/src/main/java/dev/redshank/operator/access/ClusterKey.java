package dev.redshank.operator.access;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The random key from which the operator's password, the replication password and the bus secret are derived. A
 * rotation moves to its next stage only when every node has the current one, so all nodes accept what any one sends.
 *
 * @param active the key that the nodes and the operator log in with
 * @param other a second key that is also accepted during a rotation
 * @param rotation the value of the rotate-keys annotation that this key was made for
 * @param busRequiresProof whether bus peers must prove the secret; false while a member may be too old to have one
 */
public record ClusterKey(
        Stage stage, String active, @Nullable String other, String rotation, boolean busRequiresProof) {
    public enum Stage {
        /** The nodes were started without this key, and accept only the default user's password. */
        ADOPTING,
        STEADY,
        /** The nodes learn the new key as {@code other}, and still log in with the old one. */
        OFFERING,
        /** The nodes log in with the new key, and still accept the old one as {@code other}. */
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

    /** Derives a password by hashing, so that it reveals neither the key nor the password for another purpose. */
    PasswordPair passwordsFor(String purpose) {
        return new PasswordPair(
                UserAccount.hash(purpose + ":" + active),
                other == null ? null : UserAccount.hash(purpose + ":" + other));
    }

    @Override
    public String toString() {
        return stage.name();
    }
}
