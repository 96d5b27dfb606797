package dev.redshank.cluster.core;

import dev.redshank.cluster.bus.MessageDecoder;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a shard has recorded about one atomic move of slots. The record is part of the shard's data and reaches replicas
 * and files in order with the keys, so every copy of the keys also says how far their move has come. The epoch is the
 * one under which the target will claim the slots, or 0 before it has chosen one.
 */
public record Move(NodeId id, Stage stage, SlotSet slots, NodeId sourceShard, NodeId targetShard, long epoch) {
    public static final int MAX_OPEN = 128;

    private static final int MAX_BITMAP_LETTERS = 2732;
    private static final Pattern HEAD = Pattern.compile("([A-Z]+) (\\w+) (\\w+) (\\d{1,18}) ");

    /** How far the move has come in this shard. The names are written to data files, and the ordinals to the bus. */
    public enum Stage {
        /** The source has copied the keys, and finds out whether its replicas keep up. */
        SENDING,
        /**
         * The source has decided the hand-over, and serves the slots no more unless the target shard loses the keys.
         */
        GIVEN,
        /** The target's keys are incomplete. */
        RECEIVING,
        /** The target has every key, and takes the slots if the source grants them. */
        COMPLETE
    }

    /** Reads what {@link #text} writes, and returns null for any other text. */
    public static @Nullable Move parse(String id, String text) {
        Matcher fields = HEAD.matcher(text);
        if (!fields.lookingAt() || text.length() - fields.end() > MAX_BITMAP_LETTERS) {
            return null;
        }
        try {
            Move move = new Move(
                    new NodeId(id),
                    Stage.valueOf(fields.group(1)),
                    SlotSet.fromBitmap(Base64.getDecoder().decode(text.substring(fields.end()))),
                    new NodeId(fields.group(2)),
                    new NodeId(fields.group(3)),
                    Long.parseLong(fields.group(4)));
            return move.slots.isEmpty() || move.epoch > MessageDecoder.MAX_EPOCH ? null : move;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    /** The stored form of every field but the id. */
    public String text() {
        return stage + " " + sourceShard + " " + targetShard + " " + epoch + " "
                + Base64.getEncoder().encodeToString(slots.toBitmap());
    }

    public Move at(Stage newStage, long newEpoch) {
        return new Move(id, newStage, slots, sourceShard, targetShard, newEpoch);
    }

    public boolean isExport() {
        return stage == Stage.SENDING || stage == Stage.GIVEN;
    }

    /** The shard that keeps this record. */
    public NodeId homeShard() {
        return isExport() ? sourceShard : targetShard;
    }

    /** A number that tells the versions of one move's record apart. */
    public long revision() {
        return epoch * Stage.values().length + stage.ordinal();
    }

    /** The slots of this move that the member owns. */
    public SlotSet ownedBy(ClusterMember member) {
        return slots.intersection(member.slots());
    }

    public int firstSlot() {
        return slots.ranges().getFirst().first();
    }
}
