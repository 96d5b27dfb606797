package dev.redshank.feature.acl;

import dev.redshank.engine.Client;
import dev.redshank.engine.ClientAttribute;
import dev.redshank.store.Database;
import org.jspecify.annotations.Nullable;

/** The user of a connection, and whether the connection has authenticated. */
public final class AccessState {
    private static final ClientAttribute<AccessState> ATTRIBUTE =
            new ClientAttribute<>(AccessState.class, AccessState::new);

    /** The user is null for an internal client, which has no connection. */
    @Nullable
    User user;

    boolean authenticated;
    /** The database that the commands queued so far leave selected. */
    @Nullable
    Database queuedDatabase;

    public static AccessState of(Client client) {
        return client.attribute(ATTRIBUTE);
    }

    /** The name that CLIENT LIST and ACL WHOAMI show. */
    public static String userName(Client client) {
        User user = of(client).user;
        return client.mustBeObeyed() ? "(superuser)" : user == null ? Users.DEFAULT : user.name();
    }
}
