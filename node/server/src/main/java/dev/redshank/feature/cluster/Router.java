package dev.redshank.feature.cluster;

import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.SlotTable;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.feature.slotmigration.AtomicMoves;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Decides whether this node serves a request's keys, and if not, throws the error that tells the client where to go. */
public final class Router {
    private final BlockedOnKeys blockedOnKeys;
    private final ServerSettings serverSettings;
    private final ClusterProtocol protocol;
    private final Topology topology;
    private final SlotTable slots;
    private final ClusterSettings settings;
    private final AtomicMoves moves;

    public Router(
            ClusterProtocol protocol,
            AtomicMoves moves,
            ClusterSettings settings,
            BlockedOnKeys blockedOnKeys,
            ServerSettings serverSettings) {
        this.blockedOnKeys = blockedOnKeys;
        this.serverSettings = serverSettings;
        this.moves = moves;
        this.protocol = protocol;
        this.topology = protocol.topology();
        this.slots = topology.slots();
        this.settings = settings;
    }

    void route(Client client, KeyList keys, int flags) {
        int slot = keys.key(0).slot();
        ClusterMember owner = ownerOf(slot);
        for (int i = 1; i < keys.size(); i++) {
            if (keys.key(i).slot() != slot && !allowsCrossSlot()) {
                throw new ErrorReply("CROSSSLOT Keys in request don't hash to the same slot");
            }
        }
        if (!protocol.isOk()) {
            checkAllowedWhileDown(!areChannels(keys, flags), flags);
        }
        if (!topology.isMyself(owner) || slots.migrating().peer(slot) != null) {
            routeUnsettled(client, keys, flags, slot, owner);
        } else if (moves.isInDoubt(slot)) {
            throw new ErrorReply("CLUSTERDOWN Hash slot not served");
        }
    }

    /** Keys of different slots are sure to be together only while one shard has every slot, and is moving none. */
    boolean allowsCrossSlot() {
        return settings.allowCrossSlot.get()
                && topology.primaryOrSelf(topology.myself()).slotCount() == SlotSet.SLOT_COUNT
                && slots.migrating().slots().length == 0
                && protocol.moves().jobs().running().isEmpty()
                && protocol.moves().records().all().isEmpty();
    }

    ClientView viewOf(Client client) {
        return new ClientView(serverSettings, settings, topology, client);
    }

    /** Redirects the blocked clients whose slot this node no longer serves. */
    void releaseBlockedClients() {
        blockedOnKeys.releaseIf(this::checkBlocked);
    }

    /** Throws if a client that waits for this key would wait in vain. */
    private void checkBlocked(Client client, Slice key) {
        int slot = key.slot();
        if (!protocol.isOk()) {
            throw down();
        }
        ClusterMember owner = ownerOf(slot);
        boolean readsHere = client.has(ClientFlag.READONLY) && topology.myself().isReplicaOf(owner);
        if (!topology.isMyself(owner) && !readsHere && !isImporting(slot)) {
            throw redirect(client, "MOVED", slot, owner);
        }
    }

    private void routeUnsettled(Client client, KeyList keys, int flags, int slot, ClusterMember owner) {
        boolean noKeys = !keys.use(0).isKey();
        if (mayChangeDatabase(client) && (slots.migrating().peer(slot) != null || isImporting(slot))) {
            throw tryAgain();
        }
        boolean readsHere = (areChannels(keys, flags) || client.has(ClientFlag.READONLY))
                && !Flag.WRITE.in(flags)
                && topology.myself().isReplicaOf(owner);
        if (topology.isMyself(owner) || readsHere) {
            ClusterMember target = slots.migrating().peer(slot);
            int missing = target == null || noKeys || isMigrate(client) ? 0 : countMissing(client, keys);
            if (target != null && missing > 0) {
                // The redirection waits for the keys' deletion to be committed, so that a failover cannot bring them
                // back after the client has used them on the target.
                client.set(ClientFlag.SAW_DATA, true);
                throw missing < keys.size() ? tryAgain() : redirect(client, "ASK", slot, target);
            }
        } else if (!isImporting(slot)
                || !(client.has(ClientFlag.ASKING) || Flag.ASKING.in(flags) || isMigrate(client))) {
            throw redirect(client, "MOVED", slot, owner);
        } else if (!noKeys && !isMigrate(client) && hasDistinctKeys(keys) && countMissing(client, keys) > 0) {
            throw tryAgain();
        }
    }

    /** Where a key of an open slot is, here or at the other end, is checked only in the selected database. */
    private static boolean mayChangeDatabase(Client client) {
        Command command = client.lastCommand();
        if (command == null || client.database().keyspace().databases().size() == 1) {
            return false;
        }
        List<String> names = new ArrayList<>(List.of(command.name()));
        client.transaction()
                .forEach(client.database().keyspace().storage().scratch(), (queued, _) -> names.add(queued.name()));
        return names.contains("move") || names.contains("copy") || names.contains("select");
    }

    /** The cursor of CLUSTERSCAN is no key either, but it stands for a read of keys. */
    private static boolean areChannels(KeyList keys, int flags) {
        return !keys.use(0).isKey() && !Flag.READONLY.in(flags);
    }

    private boolean isImporting(int slot) {
        return topology.myself().isPrimary() && slots.importing().peer(slot) != null;
    }

    /** MIGRATE works on whichever keys of an open slot are here. */
    private static boolean isMigrate(Client client) {
        Command command = client.lastCommand();
        return command != null && command.name().equals("migrate");
    }

    private void checkAllowedWhileDown(boolean forKeys, int flags) {
        boolean allowed = forKeys
                ? settings.allowReadsWhenDown.get() && !protocol.isRecovering()
                : settings.allowShardChannelsWhenDown.get();
        if (!allowed) {
            throw down();
        }
        if (Flag.WRITE.in(flags)) {
            throw new ErrorReply("CLUSTERDOWN The cluster is down and only accepts read commands");
        }
    }

    private int countMissing(Client client, KeyList keys) {
        Database database = client.database();
        long scope = database.keyspace().openScope();
        int missing = 0;
        for (int i = 0; i < keys.size(); i++) {
            Value value = database.lookupNoEffects(keys.key(i));
            if (value == null || database.isExpired(value)) {
                missing++;
            }
        }
        database.keyspace().closeScope(scope);
        return missing;
    }

    private static boolean hasDistinctKeys(KeyList keys) {
        return IntStream.range(1, keys.size()).anyMatch(i -> !keys.key(i).sameBytes(keys.key(0)));
    }

    private ClusterMember ownerOf(int slot) {
        ClusterMember owner = slots.owner(slot);
        if (owner == null) {
            throw new ErrorReply("CLUSTERDOWN Hash slot not served");
        }
        return owner;
    }

    private ErrorReply redirect(Client client, String code, int slot, ClusterMember to) {
        ClientView view = viewOf(client);
        return new ErrorReply(code + " " + slot + " " + view.endpoint(to) + ":" + view.port(to));
    }

    private static ErrorReply down() {
        return new ErrorReply("CLUSTERDOWN The cluster is down");
    }

    private static ErrorReply tryAgain() {
        return new ErrorReply("TRYAGAIN Multiple keys request during rehashing of slot");
    }
}
