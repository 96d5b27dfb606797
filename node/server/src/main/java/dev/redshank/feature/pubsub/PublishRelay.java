package dev.redshank.feature.pubsub;

import dev.redshank.engine.Call;

/** Carries a published message to the subscribers of other nodes. */
public interface PublishRelay {
    /** The call is PUBLISH, or SPUBLISH if it is sharded. */
    void relay(Call call, boolean sharded);
}
