package dev.redshank.feature.pubsub;

/** The three kinds of subscription, with the words that their messages start with. */
public enum SubscriptionType {
    CHANNEL("subscribe", "unsubscribe", "message"),
    PATTERN("psubscribe", "punsubscribe", "pmessage"),
    SHARD_CHANNEL("ssubscribe", "sunsubscribe", "smessage");

    final String subscribe;
    final String unsubscribe;
    final String message;

    SubscriptionType(String subscribe, String unsubscribe, String message) {
        this.subscribe = subscribe;
        this.unsubscribe = unsubscribe;
        this.message = message;
    }
}
