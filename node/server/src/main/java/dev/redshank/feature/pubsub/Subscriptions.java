package dev.redshank.feature.pubsub;

import dev.redshank.engine.Client;
import dev.redshank.engine.ClientAttribute;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** What a client has subscribed to. */
public final class Subscriptions {
    private static final ClientAttribute<Subscriptions> ATTRIBUTE =
            new ClientAttribute<>(Subscriptions.class, Subscriptions::new);

    private final Map<SubscriptionType, Set<String>> byType = new EnumMap<>(SubscriptionType.class);
    private int total;

    public static Subscriptions of(Client client) {
        return client.attribute(ATTRIBUTE);
    }

    boolean isEmpty() {
        return total == 0;
    }

    public int channelCount() {
        return names(SubscriptionType.CHANNEL).size();
    }

    public int patternCount() {
        return names(SubscriptionType.PATTERN).size();
    }

    public int shardChannelCount() {
        return names(SubscriptionType.SHARD_CHANNEL).size();
    }

    public Set<String> names(SubscriptionType type) {
        return Collections.unmodifiableSet(byType.getOrDefault(type, Set.of()));
    }

    /** Returns the count that a confirmation shows. Shard channels are counted apart from channels and patterns. */
    int countFor(SubscriptionType type) {
        return type == SubscriptionType.SHARD_CHANNEL ? shardChannelCount() : total - shardChannelCount();
    }

    boolean add(SubscriptionType type, String name) {
        boolean added = byType.computeIfAbsent(type, _ -> new LinkedHashSet<>()).add(name);
        total += added ? 1 : 0;
        return added;
    }

    boolean remove(SubscriptionType type, String name) {
        Set<String> names = byType.get(type);
        if (names == null || !names.remove(name)) {
            return false;
        }
        if (names.isEmpty()) {
            byType.remove(type);
        }
        total--;
        return true;
    }
}
