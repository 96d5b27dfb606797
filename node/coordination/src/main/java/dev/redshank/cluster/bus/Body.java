package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.DurableShard;
import dev.redshank.cluster.topology.LogPosition;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.common.slots.SlotSet;
import java.util.List;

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

    /** A message whose header says it all. */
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

    /** A step of an atomic slot migration, sent as {@link Private} ones are. The slot is one of the move's. */
    record Handoff(Handoff.Kind kind, NodeId move, int slot, long number) implements Body {
        /** In the order of their codes. */
        public enum Kind {
            /** A replica holds the revision of the move's record that the number gives. */
            RECORD_ACK,
            /** The target's replicas and disks keep up, so a pause will be short. */
            CAUGHT_UP,
            /** The whole target shard has every key. The number is the epoch that it will use. */
            READY,
            /** The whole source shard has given the slots up. */
            GRANT,
            /** The source keeps the slots. */
            ABORT,
            /** The sender has no complete copy and has not taken the slots. */
            DECLINED,
            /** Asks a member of the source shard for a {@link #SEEN}. */
            TAKEN,
            /** Its header tells whether the sender still takes the slots for its shard's. */
            TAKEN_ACK
        }

        @Override
        public MessageType type() {
            return MessageType.MODULE;
        }
    }

    /** Durable mode's word on a copy of a shard's data, sent as {@link Private} ones are. */
    record PaxosMessage(
            PaxosMessage.Kind kind, DurableShard stored, Ballot ballot, LogPosition position, boolean caughtUp)
            implements Body {
        public NodeId shard() {
            return stored.shard();
        }

        public PaxosMessage as(Kind otherKind) {
            return new PaxosMessage(otherKind, stored, ballot, position, caughtUp);
        }

        /** In the order of their codes. */
        public enum Kind {
            /** Asks a member to promise the sender's ballot. */
            PREPARE,
            /** The sender leads under the ballot. It asks for the same promise. */
            LEADING,
            /** The answer to both: the highest ballot that the sender has promised, and what its data is worth. */
            PROMISE,
            /** Asks for a promise of nothing. A replica learns from the answer whether it may copy its primary. */
            QUERY,
            /** The sender is a primary that is not in durable mode. */
            MODE_OFF
        }

        @Override
        public MessageType type() {
            return MessageType.MODULE;
        }
    }

    /** Redshank's own messages, in the order of their codes. They pose as a module's, which Redis drops silently. */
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
