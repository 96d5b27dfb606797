package dev.redshank.feature.acl;

import org.jspecify.annotations.Nullable;

/** Who a client has proved to be. */
public final class AccessState {
    /** Null for a client that has no connection. */
    @Nullable
    User user;

    boolean authenticated;
}
