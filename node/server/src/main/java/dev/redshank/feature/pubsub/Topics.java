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

    private final Map<Kind, Map<String, Set<Client>>> byKind = new EnumMap<>(Kind.class);
    private final HeapShare heap = new HeapShare();

    Topics() {
        for (Kind kind : Kind.values()) {
            byKind.put(kind, new LinkedHashMap<>());
        }
    }

    Map<String, Set<Client>> of(Kind kind) {
        return Objects.requireNonNull(byKind.get(kind));
    }

    Set<Client> subscribers(Kind kind, Slice name) {
        return of(kind).isEmpty() || name.length() > MAX_NAME_BYTES
                ? Set.of()
                : of(kind).getOrDefault(name.toString(), Set.of());
    }

    /**
     * Throws unless every name in the call is short enough and the subscriptions' share of the heap has room for them.
     */
    void checkRoom(Call call, Kind kind) {
        long bytes = 0;
        for (int i = 1; i < call.count(); i++) {
            if (call.arg(i).length() > MAX_NAME_BYTES) {
                throw ErrorReply.err("a channel or pattern may have at most " + MAX_NAME_BYTES + " bytes");
            }
            if (!subscribers(kind, call.arg(i)).contains(call.client())) {
                bytes += OVERHEAD_BYTES + call.arg(i).length();
            }
        }
        if (!heap.hasRoomFor(bytes)) {
            throw ErrorReply.err("too many subscriptions: together they may take " + HeapShare.LIMIT_BYTES + " bytes");
        }
    }

    void add(Client client, Kind kind, String name) {
        if (Subscriptions.of(client).add(kind, name)) {
            of(kind).computeIfAbsent(name, _ -> new LinkedHashSet<>(2)).add(client);
            heap.take(OVERHEAD_BYTES + name.length());
            client.set(ClientFlag.SUBSCRIBED, true);
        }
    }

    void remove(Client client, Kind kind, String name) {
        if (Subscriptions.of(client).remove(kind, name)) {
            Set<Client> subscribers = Objects.requireNonNull(of(kind).get(name));
            subscribers.remove(client);
            if (subscribers.isEmpty()) {
                of(kind).remove(name);
            }
            heap.giveBack(OVERHEAD_BYTES + name.length());
            client.set(ClientFlag.SUBSCRIBED, !Subscriptions.of(client).isEmpty());
        }
    }
}
