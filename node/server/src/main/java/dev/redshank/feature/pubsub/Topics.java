package dev.redshank.feature.pubsub;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Maps each channel and pattern to its subscribers. */
final class Topics {
    static final int MAX_NAME_BYTES = 64 * 1024;
    /** The heap that the maps and sets take for a channel with one subscriber. */
    private static final int OVERHEAD_BYTES = 320;

    private final Map<SubscriptionType, Map<String, Set<Client>>> byType = new EnumMap<>(SubscriptionType.class);
    private final HeapShare heap;

    Topics(HeapShare heap) {
        this.heap = heap;
        for (SubscriptionType type : SubscriptionType.values()) {
            byType.put(type, new LinkedHashMap<>());
        }
    }

    Map<String, Set<Client>> of(SubscriptionType type) {
        return Objects.requireNonNull(byType.get(type));
    }

    Set<Client> subscribers(SubscriptionType type, Slice name) {
        return of(type).isEmpty() || name.length() > MAX_NAME_BYTES
                ? Set.of()
                : of(type).getOrDefault(name.toString(), Set.of());
    }

    /**
     * Throws unless every name in the call is short enough and the subscriptions' share of the heap has room for them.
     */
    void checkRoom(Call call, SubscriptionType type) {
        long bytes = 0;
        for (int i = 1; i < call.count(); i++) {
            if (call.arg(i).length() > MAX_NAME_BYTES) {
                throw ErrorReply.err("a channel or pattern may have at most " + MAX_NAME_BYTES + " bytes");
            }
            if (!subscribers(type, call.arg(i)).contains(call.client())) {
                bytes += OVERHEAD_BYTES + call.arg(i).length();
            }
        }
        if (!heap.hasRoomFor(bytes)) {
            throw ErrorReply.err("too many subscriptions: together they may take " + HeapShare.LIMIT_BYTES + " bytes");
        }
    }

    void add(Client client, SubscriptionType type, String name) {
        if (Subscriptions.of(client).add(type, name)) {
            of(type).computeIfAbsent(name, _ -> new LinkedHashSet<>(2)).add(client);
            heap.take(OVERHEAD_BYTES + name.length());
            client.set(ClientFlag.SUBSCRIBED, true);
        }
    }

    void remove(Client client, SubscriptionType type, String name) {
        if (Subscriptions.of(client).remove(type, name)) {
            Set<Client> subscribers = Objects.requireNonNull(of(type).get(name));
            subscribers.remove(client);
            if (subscribers.isEmpty()) {
                of(type).remove(name);
            }
            heap.giveBack(OVERHEAD_BYTES + name.length());
            client.set(ClientFlag.SUBSCRIBED, !Subscriptions.of(client).isEmpty());
        }
    }
}
