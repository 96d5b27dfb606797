/* The state of a shard, and how sets, quorums and logs are packed into integers. */

/* A set of nodes is a bit mask. */
#define BIT(i) (1 << (i))
#define HAS(set, i) (((set) >> (i)) & 1)
#define SIZE(set) (HAS(set, 0) + HAS(set, 1) + HAS(set, 2) + HAS(set, 3))
#define IS_SUBSET(a, b) (((a) & ~(b)) == 0)

/* Quorum.java. A quorum is its members, those of them whose zone it knows, and N. 0 is no quorum. */
#define QUORUM(members, zoned, replicas) ((members) | ((zoned) << 4) | ((replicas) << 8))
#define MEMBERS_OF(q) ((q) & 15)
#define ZONED_OF(q) (((q) >> 4) & 15)
#define HAS_ENOUGH(q, set) (SIZE(MEMBERS_OF(q) & (set)) > ((q) >> 8))
#ifdef ZONE_A
#define CAN_COMMIT(q, set) (HAS_ENOUGH(q, set) && (ZONED_OF(q) & (set) & ZONE_A) && (ZONED_OF(q) & (set) & ~ZONE_A))
#else
#define CAN_COMMIT(q, set) HAS_ENOUGH(q, set)
#endif
/* Without zones this is Quorum.isPrepareQuorum's M - N members. */
#define IS_PREPARE_QUORUM(q, set) (!CAN_COMMIT(q, ~(set)))

/*
 * An entry is a write or a quorum record. Entries are numbered from 1, by ballot and then in the order in which that
 * ballot's leader wrote them, so comparing two numbers is LogPosition.isAheadOf. A log is the bit mask of its entries.
 */
#define FIRST_ENTRY(ballot) (((ballot) - 1) * PER_BALLOT + 1)
#define BALLOT_OF(entry) (((entry) + PER_BALLOT - 1) / PER_BALLOT)
#define UP_TO(entries, entry) ((entries) & (BIT((entry) + 1) - 1))

/* QuorumRecord.java: the record in force at each entry. Only a joint record has an outgoing quorum. */
short outgoing[ENTRIES + 1];
short quorum[ENTRIES + 1];
#define NAMED_AT(entry) MEMBERS_OF(outgoing[entry] | quorum[entry])

/* In nodes.conf, which survives a restart. */
byte promised[NODES]; /* Topology.promised. 0 is Ballot.NONE. */
byte stored[NODES];   /* StoredShard.members */
byte forgotten;       /* Topology.forgotten */

/* The data, which a restart may take back. */
int data[NODES];
byte last[NODES];     /* LocalCopy.position: the last entry of the data, or 0. */
int replaced[NODES];  /* The log that the latest full sync overwrote. An old file may still hold it. */
byte hasSynced;       /* The nodes that have had data at some time. */

/* In memory, which a restart clears. */
#define CAUGHT_UP 255
byte permitted[NODES];     /* LocalCopy.permitted, as a set of at most one node. */
byte recoveryPoint[NODES]; /* LocalCopy.recoveryPoint: 0 for none, an entry, or CAUGHT_UP once that is reached. */
byte leading[NODES];       /* LeaderState.ballot, or 0. */
byte recordEntry[NODES];   /* LeaderState.recordOffset while the latest record is a joint one, or 0. */
byte promisers[NODES];     /* PreparePhase: who has promised and is not ahead. Empty unless the node is preparing. */
byte caughtUp[NODES];      /* The promisers that said that they are caught up. */
byte listed[NODES];        /* The stored members that came with the promises. */
byte acked[NODES * NODES]; /* Acknowledgers: the last entry that a leader has had acknowledged by each follower. */
#define ACKED(leader, follower) acked[(leader) * NODES + (follower)]

/* What no node sees. */
int committed[BALLOTS + 1]; /* The log that each ballot's leader has committed. */
byte lost;                  /* The nodes that are without their data. */
byte usedBallots;
byte writes, restarts, changes;

/* The choice that a step has made. It is 0 between steps. */
short choice;

/* These live only within one d_step, so they are not part of the state. */
hidden int i, j, e, set, bits;

inline findLast(entries, result) {
  result = ENTRIES;
  do
  :: result > 0 && !HAS(entries, result) -> result--
  :: else -> break
  od
}

/* PreparePhase.leftBefore, for a node's present prepare phase and for the one that made it the leader. */
byte leftAtPrepare[NODES], leftAtLead[NODES];
