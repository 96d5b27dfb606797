package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.SlotSet;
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

    /** Redshank's own messages, in the order of their codes. They pose as a module's, which Redis drops silently. */
    enum Private implements Body {
        /** The sender is a Redshank node. */
        HELLO,
        /** The sender, a primary, is about to stop and asks this replica to take over. */
        HAND_OVER;

        @Override
        public MessageType type() {
            return MessageType.MODULE;
        }
    }
}
