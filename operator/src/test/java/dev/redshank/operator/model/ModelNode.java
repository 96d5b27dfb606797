package dev.redshank.operator.model;

import dev.redshank.operator.topology.Peer;
import dev.redshank.operator.topology.Slots;
import dev.redshank.operator.topology.SyncRefusal;
import dev.redshank.operator.topology.Vitals.Link;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A server and its volume. Each slot has two keys, so that a move can stop halfway through a slot. */
final class ModelNode {
    final String id;
    final Map<String, Peer> peers = new TreeMap<>();
    final Map<Integer, String> importing = new TreeMap<>();
    final Map<Integer, String> migrating = new TreeMap<>();
    String ip = "";
    boolean running;
    boolean damaged;
    int downTicks;
    Set<String> quorum = Set.of();
    String primaryId;
    Link link = Link.NEVER_UP;
    SyncRefusal refusal = SyncRefusal.NONE;
    long epoch;
    Slots slots = Slots.NONE;
    Slots firstKeys = Slots.NONE;
    Slots secondKeys = Slots.NONE;

    ModelNode(String id) {
        this.id = id;
    }

    Peer self() {
        return new Peer(id, ip, primaryId, epoch, slots, false);
    }

    int keys() {
        return firstKeys.size() + secondKeys.size();
    }

    void copyKeysOf(ModelNode other) {
        firstKeys = other.firstKeys;
        secondKeys = other.secondKeys;
    }

    void dropKeys(Slots dropped) {
        firstKeys = firstKeys.minus(dropped);
        secondKeys = secondKeys.minus(dropped);
    }

    void follow(String newPrimaryId) {
        primaryId = newPrimaryId;
        link = Link.NEVER_UP;
        importing.clear();
        migrating.clear();
    }

    boolean canReach(ModelNode other) {
        Peer known = peers.get(other.id);
        return running && other.running && known != null && known.ip().equals(other.ip);
    }

    /** Takes in a ping: the sender's address and role, and those of its claims that outrank what we knew. */
    void hear(Peer sender) {
        Peer before = peers.get(sender.id());
        if (before == null || before.equals(sender)) {
            return;
        }
        peers.replaceAll((peerId, peer) -> peer.epoch() < sender.epoch() ? without(peer, sender.slots()) : peer);
        peers.put(sender.id(), sender);
        Slots lost = epoch < sender.epoch() ? slots.within(sender.slots()) : Slots.NONE;
        slots = slots.minus(lost);
        dropKeys(lost);
        boolean succeedsMe = id.equals(before.primaryId()) && !lost.isEmpty() && slots.isEmpty();
        boolean succeedsMyPrimary = primaryId != null
                && primaryId.equals(before.primaryId())
                && !sender.slots().isEmpty();
        if (succeedsMe || succeedsMyPrimary) {
            follow(sender.id());
        }
    }

    static Peer without(Peer peer, Slots slots) {
        return new Peer(
                peer.id(),
                peer.ip(),
                peer.primaryId(),
                peer.epoch(),
                peer.slots().minus(slots),
                peer.failing());
    }
}
