package dev.redshank.operator.model;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.NodeInfo.Link;
import dev.redshank.operator.topology.PeerView;
import dev.redshank.operator.topology.SyncRefusal;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A server and its volume. Each slot has two keys, so that a move can stop halfway through a slot. */
final class ModelNode {
    final String id;
    final Map<String, PeerView> peers = new TreeMap<>();
    final Map<Integer, String> importing = new TreeMap<>();
    final Map<Integer, String> migrating = new TreeMap<>();
    String ip = "";
    String zone = "";
    boolean running;
    boolean damaged;
    int downTicks;
    Set<String> quorum = Set.of();
    String primaryId;
    Link link = Link.NEVER_UP;
    SyncRefusal refusal = SyncRefusal.NONE;
    long epoch;
    SlotSet slots = SlotSet.NONE;
    SlotSet firstKeys = SlotSet.NONE;
    SlotSet secondKeys = SlotSet.NONE;

    ModelNode(String id) {
        this.id = id;
    }

    PeerView self() {
        return new PeerView(id, ip, primaryId, epoch, slots, false);
    }

    int keys() {
        return firstKeys.size() + secondKeys.size();
    }

    void copyKeysOf(ModelNode other) {
        firstKeys = other.firstKeys;
        secondKeys = other.secondKeys;
    }

    void dropKeys(SlotSet dropped) {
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
        PeerView known = peers.get(other.id);
        return running && other.running && known != null && known.ip().equals(other.ip);
    }

    /** Takes in a ping: the sender's address and role, and those of its claims that outrank what we knew. */
    void hear(PeerView sender) {
        PeerView before = peers.get(sender.id());
        if (before == null || before.equals(sender)) {
            return;
        }
        peers.replaceAll((peerId, peer) -> peer.epoch() < sender.epoch() ? without(peer, sender.slots()) : peer);
        peers.put(sender.id(), sender);
        SlotSet lost = epoch < sender.epoch() ? slots.intersection(sender.slots()) : SlotSet.NONE;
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

    static PeerView without(PeerView peer, SlotSet slots) {
        return new PeerView(
                peer.id(),
                peer.ip(),
                peer.primaryId(),
                peer.epoch(),
                peer.slots().minus(slots),
                peer.failing());
    }
}
