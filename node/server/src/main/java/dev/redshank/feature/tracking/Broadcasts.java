package dev.redshank.feature.tracking;

import dev.redshank.engine.Client;
import dev.redshank.memory.HeapShare;
import dev.redshank.resp.ErrorReply;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Tracking in BCAST mode. It collects the changed keys under each prefix, and sends them once per turn of the event
 * loop.
 */
final class Broadcasts {
    /** The number of prefixes is limited because every written key is compared with each of them. */
    private static final int MAX_PREFIXES = 10_000;

    private static final int MAX_PENDING_BYTES = 1024 * 1024;
    private static final int OVERHEAD_BYTES = 128;

    /**
     * A prefix's clients and changed keys. For NOLOOP, each key maps to its writer's id, or to
     * {@link Tracking#NO_CLIENT} if there was no single writer.
     */
    private record Audience(Set<Client> clients, Map<String, Long> changed) {}

    private final Invalidations invalidations;
    private final Map<String, Audience> byPrefix = new LinkedHashMap<>();
    private final HeapShare heap;
    private long pendingBytes;

    Broadcasts(Invalidations invalidations, HeapShare heap) {
        this.heap = heap;
        this.invalidations = invalidations;
    }

    int prefixCount() {
        return byPrefix.size();
    }

    /** Adds all of the prefixes, or throws. */
    void add(Client client, List<String> prefixes) {
        if (byPrefix.size()
                                + prefixes.stream()
                                        .filter(prefix -> !byPrefix.containsKey(prefix))
                                        .count()
                        > MAX_PREFIXES
                || !heap.hasRoomFor(
                        prefixes.stream().mapToLong(Broadcasts::bytes).sum())) {
            throw ErrorReply.err("too many tracking prefixes: there may be " + MAX_PREFIXES
                    + ", and together they may take " + HeapShare.LIMIT_BYTES + " bytes");
        }
        for (String prefix : prefixes) {
            if (TrackingState.of(client).prefixes.add(prefix)) {
                byPrefix.computeIfAbsent(prefix, _ -> new Audience(new LinkedHashSet<>(), new LinkedHashMap<>()))
                        .clients()
                        .add(client);
                heap.take(bytes(prefix));
            }
        }
    }

    void remove(Client client) {
        for (String prefix : TrackingState.of(client).prefixes) {
            Set<Client> clients = Objects.requireNonNull(byPrefix.get(prefix)).clients();
            clients.remove(client);
            if (clients.isEmpty()) {
                byPrefix.remove(prefix);
            }
            heap.giveBack(bytes(prefix));
        }
    }

    void changed(String key, long writerId) {
        byPrefix.forEach((prefix, audience) -> {
            if (key.startsWith(prefix)) {
                audience.changed()
                        .merge(
                                key,
                                writerId,
                                (first, second) -> first.equals(second) ? first : Long.valueOf(Tracking.NO_CLIENT));
                pendingBytes += bytes(key);
            }
        });
        if (pendingBytes > MAX_PENDING_BYTES) {
            send();
        }
    }

    void send() {
        if (pendingBytes == 0) {
            return;
        }
        pendingBytes = 0;
        for (Audience audience : byPrefix.values()) {
            if (!audience.changed().isEmpty()) {
                audience.clients().forEach(client -> send(client, audience.changed()));
                audience.changed().clear();
            }
        }
    }

    private void send(Client client, Map<String, Long> changed) {
        Collection<String> keys = TrackingState.of(client).noLoop
                ? changed.entrySet().stream()
                        .filter(change -> change.getValue() != client.id())
                        .map(Map.Entry::getKey)
                        .toList()
                : changed.keySet();
        if (!keys.isEmpty()) {
            invalidations.send(client, keys);
        }
    }

    private static long bytes(String name) {
        return OVERHEAD_BYTES + (long) name.length();
    }
}
