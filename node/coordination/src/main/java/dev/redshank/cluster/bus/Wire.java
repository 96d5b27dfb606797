package dev.redshank.cluster.bus;

import dev.redshank.cluster.topology.NodeId;

/** Sizes and codes of the bus format. Integers are big-endian. */
final class Wire {
    static final int SIGNATURE = 0x52436d62; // "RCmb"
    static final int VERSION = 1;
    static final int HEADER_BYTES = 2256;
    static final int IP_BYTES = 46;
    static final int RESERVED_BYTES = 30;
    static final int GOSSIP_ENTRY_BYTES = 104;

    static final int EXTENSION_HEADER_BYTES = 8;
    static final int EXTENSION_ALIGNMENT = 8;
    static final int HOSTNAME = 0;
    static final int HUMAN_NAME = 1;
    static final int BAN = 2;
    static final int SHARD_ID = 3;

    /** This extension goes to Redshank peers only. Its type is far above those that Redis and Valkey assign. */
    static final int EXTERNAL_ADDRESS = 0x5253;

    /** The module id of private messages: "Redshank". */
    static final long MODULE_ID = 0x5265647368616e6bL;

    static final int MODULE_HEADER_BYTES = 13;

    /** The code of the first kind of {@link Body.Handoff}. */
    static final int FIRST_HANDOFF_CODE = 64;

    /** The code of the first kind of {@link Body.PaxosMessage}. */
    static final int FIRST_PAXOS_CODE = 96;

    /**
     * The size of a Paxos message of release 0.2.3. Later releases add sync-replicas, a count of members and their ids.
     */
    static final int PAXOS_BYTES = 3 * NodeId.LENGTH + 3 * Long.BYTES + 1;

    static final int HANDOFF_BYTES = NodeId.LENGTH + Short.BYTES + Long.BYTES;

    private Wire() {}
}
