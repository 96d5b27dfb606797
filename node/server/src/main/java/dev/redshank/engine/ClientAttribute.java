package dev.redshank.engine;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The key of a feature's own state on each {@link Client}. A feature keeps one in a static field. */
public final class ClientAttribute<T> {
    static final int MAX_ATTRIBUTES = 8;

    private static final AtomicInteger NEXT_INDEX = new AtomicInteger();

    private final int index = NEXT_INDEX.getAndIncrement();
    private final Class<T> type;
    private final Supplier<T> initial;

    public ClientAttribute(Class<T> type, Supplier<T> initial) {
        if (index >= MAX_ATTRIBUTES) {
            throw new IllegalStateException("a client has room for " + MAX_ATTRIBUTES + " attributes");
        }
        this.type = type;
        this.initial = initial;
    }

    /** Returns the client's value, which is created on first use. */
    T valueIn(@Nullable Object[] values) {
        Object value = values[index];
        if (value == null) {
            value = initial.get();
            values[index] = value;
        }
        return type.cast(value);
    }
}
