package dev.redshank.engine;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A reference from a lower layer to a higher one, which is built later. It is bound once, before the node starts. */
public final class LateBound<T> {
    private @Nullable T target;

    public void bind(T newTarget) {
        if (target != null) {
            throw new IllegalStateException("it is bound already");
        }
        target = newTarget;
    }

    public T get() {
        return Objects.requireNonNull(target, "it is used before it is bound");
    }
}
