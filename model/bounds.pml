/* The shard and the bounds of a search. scripts/model sets them with -D. */

#ifndef MEMBERS
#define MEMBERS 3 /* The first quorum is nodes 0 to MEMBERS - 1, and node 0 leads it. */
#endif
#ifndef SPARES
#define SPARES 0 /* Empty nodes that may join. */
#endif
#ifndef N
#define N 1 /* The first quorum's sync-replicas. */
#endif
#ifndef OTHER_N
#define OTHER_N N /* A value that CONFIG SET may give sync-replicas. */
#endif
#ifndef BALLOTS
#define BALLOTS 3 /* The first leader's is one of them. */
#endif
#ifndef WRITES
#define WRITES 1
#endif
#ifndef RESTARTS
#define RESTARTS 0
#endif
#ifndef CHANGES
#define CHANGES 0 /* Changes of the quorum that leaders may begin. */
#endif
#ifndef FORGETS
#define FORGETS 0
#endif

/* With ZONE_A defined, sync-replicas-zones is 2. It is the set of nodes in one zone, and the rest are in another. */
#ifndef UNKNOWN_ZONES
#define UNKNOWN_ZONES 0 /* The set of members whose zone the first quorum record lacks. */
#endif

#define NODES (MEMBERS + SPARES)

/* The most entries that one leader can write: its first record, the writes, and two records for each change. */
#define PER_BALLOT (1 + WRITES + 2 * CHANGES)
#define ENTRIES (BALLOTS * PER_BALLOT)

#if NODES > 4 || BALLOTS > 5 || ENTRIES > 29
#error "The model holds at most 4 nodes, 5 ballots and 29 entries"
#endif
