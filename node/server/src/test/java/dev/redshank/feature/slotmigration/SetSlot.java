package dev.redshank.feature.slotmigration;

import static dev.redshank.rig.ClusterViews.idOf;

import dev.redshank.rig.RigNode;

/** The steps of a key-by-key move. */
final class SetSlot {
    private SetSlot() {}

    static void importing(RigNode node, int slot, RigNode source) {
        node.client().run("CLUSTER SETSLOT " + slot + " IMPORTING " + idOf(source));
    }

    static void migrating(RigNode node, int slot, RigNode target) {
        node.client().run("CLUSTER SETSLOT " + slot + " MIGRATING " + idOf(target));
    }

    static void assign(RigNode node, int slot, RigNode owner) {
        node.client().run(assignment(slot, owner));
    }

    static String assignment(int slot, RigNode owner) {
        return "CLUSTER SETSLOT " + slot + " NODE " + idOf(owner);
    }

    static void stable(RigNode node, int slot) {
        node.client().run("CLUSTER SETSLOT " + slot + " STABLE");
    }

    /** Marks the slot at both ends. */
    static void open(int slot, RigNode source, RigNode target) {
        importing(target, slot, source);
        migrating(source, slot, target);
    }

    /** Gives the slot to the taker without a word to its owner. */
    static void take(RigNode taker, int slot, RigNode owner) {
        importing(taker, slot, owner);
        assign(taker, slot, taker);
    }
}
