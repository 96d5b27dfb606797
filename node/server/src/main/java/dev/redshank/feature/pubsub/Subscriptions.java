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

    private final Map<Kind, Set<String>> byKind = new EnumMap<>(Kind.class);
    private int total;

    public static Subscriptions of(Client client) {
        return client.attribute(ATTRIBUTE);
    }

    boolean isEmpty() {
        return total == 0;
    }

    public int channelCount() {
        return names(Kind.CHANNEL).size();
    }

    public int patternCount() {
        return names(Kind.PATTERN).size();
    }

    public int shardChannelCount() {
        return names(Kind.SHARD_CHANNEL).size();
    }

    public Set<String> names(Kind kind) {
        return Collections.unmodifiableSet(byKind.getOrDefault(kind, Set.of()));
    }

    /** Returns the count that a confirmation shows. Shard channels are counted apart from channels and patterns. */
    int countFor(Kind kind) {
        return kind == Kind.SHARD_CHANNEL ? shardChannelCount() : total - shardChannelCount();
    }

    boolean add(Kind kind, String name) {
        boolean added = byKind.computeIfAbsent(kind, _ -> new LinkedHashSet<>()).add(name);
        total += added ? 1 : 0;
        return added;
    }

    boolean remove(Kind kind, String name) {
        Set<String> names = byKind.get(kind);
        if (names == null || !names.remove(name)) {
            return false;
        }
        if (names.isEmpty()) {
            byKind.remove(kind);
        }
        total--;
        return true;
    }
}
