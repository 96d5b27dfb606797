package dev.redshank.command.pubsub;

/** What a client has subscribed to. */
public final class Subscriptions {
    public boolean isSubscribed() {
        return channelCount() + patternCount() + shardChannelCount() > 0;
    }

    public int channelCount() {
        return 0;
    }

    public int patternCount() {
        return 0;
    }

    public int shardChannelCount() {
        return 0;
    }
}
