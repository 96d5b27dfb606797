package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.DurableShard;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a message says after its header. */
public sealed interface Body {
    MessageType type();

    /** A PING, PONG or MEET. */
    record Heartbeat(MessageType type, List<GossipEntry> gossip, Extensions extensions) implements Body {}

    /** A majority has found the node down. */
    record Fail(NodeId node) implements Body {
        @Override
        public MessageType type() {
            return MessageType.FAIL;
        }
    }

    /** Corrects a node that claims slots under an old epoch. */
    record Update(NodeId owner, long configEpoch, SlotSet slots) implements Body {
        @Override
        public MessageType type() {
            return MessageType.UPDATE;
        }
    }

    record Publish(boolean sharded, byte[] channel, byte[] payload) implements Body {
        @Override
        public MessageType type() {
            return sharded ? MessageType.PUBLISH_SHARD : MessageType.PUBLISH;
        }
    }

    /** The messages that consist of a header only. */
    enum Signal implements Body {
        VOTE_REQUEST(MessageType.VOTE_REQUEST),
        VOTE(MessageType.VOTE),
        PAUSE_REQUEST(MessageType.PAUSE_REQUEST);

        private final MessageType type;

        Signal(MessageType type) {
            this.type = type;
        }

        @Override
        public MessageType type() {
            return type;
        }
    }

    /**
     * A step in the hand-over of an atomic slot migration. It travels as a module message, as the {@link Private} ones
     * do. The slot is one of those that move.
     */
    record Handoff(Handoff.Kind kind, NodeId move, int slot, long number) implements Body {
        /** The ordinals are the wire codes, so the order must not change. */
        public enum Kind {
            /** A replica tells its primary that it holds the move's record. The number is the record's revision. */
            RECORD_ACK,
            /** The target's replicas and disks keep up, so a pause will be short. */
            CAUGHT_UP,
            /** The whole target shard has every key. The number is the epoch that it will use. */
            READY,
            /** Every live member of the source shard has recorded that the slots are handed over. */
            GRANT,
            /** The source keeps the slots. */
            ABORT,
            /** The sender has no complete copy and has not taken the slots. */
            DECLINED,
            /** The target has taken the slots, and asks a member of the source shard for a {@link #TAKEN_ACK}. */
            TAKEN,
            /** The answer to TAKEN. Its header shows whether the sender still counts the slots as its own shard's. */
            TAKEN_ACK
        }

        @Override
        public MessageType type() {
            return MessageType.MODULE;
        }
    }

    /**
     * A message of durable mode's Paxos. Every kind carries the sender's stored members, the highest ballot that it has
     * promised, its log position, whether it is caught up, and its zone, which earlier releases leave out. It travels as
     * a module message, as the {@link Private} ones do.
     */
    record PaxosMessage(
            PaxosMessage.Kind kind,
            DurableShard stored,
            Ballot ballot,
            LogPosition position,
            boolean caughtUp,
            @Nullable String zone)
            implements Body {
        public NodeId shard() {
            return stored.shard();
        }

        public PaxosMessage as(Kind otherKind) {
            return new PaxosMessage(otherKind, stored, ballot, position, caughtUp, zone);
        }

        /** The ordinals are the wire codes, so the order must not change. */
        public enum Kind {
            /** Phase 1a: asks a member to promise the sender's ballot. */
            PREPARE,
            /** The sender leads under the ballot, and asks a member that missed its PREPARE for the same promise. */
            LEADING,
            /** Phase 1b, the answer to PREPARE and LEADING. It is a refusal if its ballot is not the one asked for. */
            PROMISE,
            /**
             * Asks for the receiver's state and no promise. The answer tells a replica whether it may copy its primary.
             */
            QUERY,
            /** The answer to QUERY from a primary that is not in durable mode. */
            MODE_OFF
        }

        @Override
        public MessageType type() {
            return MessageType.MODULE;
        }
    }

    /**
     * Redshank's own messages, whose ordinals are their wire codes. They travel as module messages, which Redis drops
     * silently.
     */
    enum Private implements Body {
        /** The sender is a Redshank node. */
        HELLO,
        /** The sender, a primary, is about to stop and asks this replica to take over. */
        HAND_OVER,
        /** The sender takes part in atomic slot migration. */
        MOVES_SLOTS;

        @Override
        public MessageType type() {
            return MessageType.MODULE;
        }
    }
}
