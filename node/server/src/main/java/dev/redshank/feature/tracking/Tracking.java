package dev.redshank.feature.tracking;

import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells clients when keys that they cache have changed. */
public final class Tracking implements Feature {
    static final long NO_CLIENT = 0;
    private static final int EVICTIONS_PER_TICK = 5000;

    private final TrackingSettings settings;
    private final Clients clients;
    private final CallStack callStack;
    private final Invalidations invalidations;
    private final Broadcasts broadcasts;
    private final TrackingTable trackedKeys;
    private final Set<Client> trackers = new LinkedHashSet<>();
    private final KeyList keys = new KeyList();

    public Tracking(TrackingSettings settings, Clients clients, CallStack callStack, HeapShare clientHeap) {
        this.trackedKeys = new TrackingTable(clientHeap.part());
        this.settings = settings;
        this.clients = clients;
        this.callStack = callStack;
        this.invalidations = new Invalidations(callStack, clients);
        this.broadcasts = new Broadcasts(invalidations, clientHeap.part());
    }

    @Override
    public void register(CommandTable table) {
        new TrackingCommands(clients, this).register(table);
    }

    @Override
    public void tick() {
        evict(EVICTIONS_PER_TICK);
    }

    @Override
    public void resetClient(Client client) {
        if (trackers.remove(client)) {
            broadcasts.remove(client);
            TrackingState.of(client).turnOff();
        }
    }

    @Override
    public void describe(Info info) {
        info.add(Info.Section.CLIENTS, "tracking_clients", trackers.size());
        info.add(Info.Section.STATS, "tracking_total_keys", trackedKeys.size());
        info.add(Info.Section.STATS, "tracking_total_items", trackedKeys.items());
        info.add(Info.Section.STATS, "tracking_total_prefixes", broadcasts.prefixCount());
    }

    /**
     * Remembers the call's keys. It runs after each command with {@link Flag#READONLY}, including those that a script
     * calls.
     */
    public void keysWereRead(Call call) {
        Client reader = trackers.isEmpty() ? null : callStack.outermostClient();
        // The keys that a read-only script declares count only if it reads them.
        if (reader == null
                || !TrackingState.of(reader).remembersThisRead()
                || call.command().has(Flag.NO_MANDATORY_KEYS)) {
            return;
        }
        call.command().collectKeys(call.request(), keys);
        for (int i = 0; i < keys.size(); i++) {
            if (keys.key(i).length() <= HeapShare.MAX_COPY_BYTES) {
                trackedKeys.add(keys.key(i).toString(), reader.id());
                evict(2);
            }
        }
        keys.clear();
    }

    /** Ends the effect of CLIENT CACHING, which lasts for one command or one transaction. */
    public void requestEnded(Client client, @Nullable Command command) {
        TrackingState state = TrackingState.of(client);
        if (state.cachingGiven && (command == null || !command.name().startsWith("client|"))) {
            state.cachingGiven = false;
        }
    }

    public void invalidate(Slice key, boolean byNode) {
        if (trackedKeys.size() > 0 || broadcasts.prefixCount() > 0) {
            String name = key.toString();
            Client writer = byNode ? null : callStack.outermostClient();
            long writerId = writer == null ? NO_CLIENT : writer.id();
            broadcasts.changed(name, writerId);
            invalidateForReaders(name, writerId);
        }
    }

    public void invalidateAll() {
        trackers.forEach(client -> invalidations.send(client, null));
        trackedKeys.clear();
    }

    /** Sends the BCAST messages. It runs at the end of each turn of the event loop. */
    public void broadcast() {
        broadcasts.send();
    }

    void turnOn(Client client, TrackingOptions options) {
        TrackingState state = TrackingState.of(client);
        TrackingState.Mode mode = options.modeAfter(state);
        if (mode == TrackingState.Mode.BCAST) {
            broadcasts.add(client, options.prefixes.isEmpty() ? List.of("") : options.prefixes);
        }
        state.cachingGiven &= mode == state.mode;
        state.mode = mode;
        state.redirection = options.redirection;
        state.redirectionIsBroken = false;
        state.noLoop = options.noLoop;
        trackers.add(client);
    }

    /**
     * Invalidates the oldest keys. The limit on memory is enforced at once, but a lowered tracking-table-max-keys is
     * reached {@code effort} keys at a time, so that no command stalls.
     */
    private void evict(int effort) {
        long maxKeys = settings.maxTrackedKeys.get();
        for (int evicted = 0; trackedKeys.isOver(evicted < effort ? maxKeys : 0); evicted++) {
            invalidateForReaders(trackedKeys.oldest(), NO_CLIENT);
        }
    }

    private void invalidateForReaders(String key, long writerId) {
        for (long id : trackedKeys.remove(key)) {
            Client reader = clients.find(id);
            if (reader != null
                    && trackers.contains(reader)
                    && TrackingState.of(reader).mode != TrackingState.Mode.BCAST
                    && !(TrackingState.of(reader).noLoop && id == writerId)) {
                invalidations.send(reader, List.of(key));
            }
        }
    }
}
