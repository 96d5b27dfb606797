/* What must hold after every step, and the faults under which it must hold. */

/* The fault assumption: which nodes may be without their data at one time. */
#define LOWEST_N (N < OTHER_N -> N : OTHER_N)
#ifdef ZONE_A
#define IS_TOLERATED(nodes) (SIZE(nodes) <= LOWEST_N || IS_SUBSET(nodes, ZONE_A) || IS_SUBSET(nodes, ~ZONE_A))
#else
#define IS_TOLERATED(nodes) (SIZE(nodes) <= LOWEST_N)
#endif

/* scripts/model looks for these names in Spin's report. */
hidden byte leaderHasCommitted, commitsAgree, unreached;

/* Quorum records are held to the same standard as writes, so each of them also stands for a write at its place. */
inline checkSafety() {
  for (i : 1 .. BALLOTS) {
    for (j : i + 1 .. BALLOTS) {
      /* No two leaders commit different entries at one position: one committed log is a prefix of the other. */
      commitsAgree = IS_SUBSET(committed[i], committed[j]) || IS_SUBSET(committed[j], committed[i]);
      assert(commitsAgree)
    }
    for (j : 0 .. NODES - 1) {
      /* What is committed under a ballot is in the log of every leader with a higher one. */
      leaderHasCommitted = leading[j] <= i || IS_SUBSET(committed[i], data[j]);
      assert(leaderHasCommitted)
    }
  }
}

/* With -DREACH=one of these, Spin must find a state in which it is true of some leader. */
#define HAS_COMMITTED_ALL(n) (leading[n] && committed[leading[n]] == data[n])
#define HAS_NEW_QUORUM(n) (HAS_COMMITTED_ALL(n) && !outgoing[last[n]] && quorum[last[n]] != quorum[1])
#define A_COMMITTED_WRITE(n) (HAS_COMMITTED_ALL(n) && writes > 0 && last[n] > FIRST_ENTRY(leading[n]))
#define A_WRITE_AFTER_FAILOVER(n) (A_COMMITTED_WRITE(n) && n != 0 && leading[n] == BALLOTS)
#define A_CHANGED_QUORUM(n) (HAS_NEW_QUORUM(n) && n != 0)
#define A_SPARE_LEADING_AFTER_FORGET(n) (HAS_NEW_QUORUM(n) && n == MEMBERS && forgotten && !lost && restarts == RESTARTS)
#define A_LEADER_WITH_NOBODY_CAUGHT_UP(n) \
  (leading[n] > 1 && restarts == NODES && !recoveryPoint[(n + 1) % NODES] && !recoveryPoint[(n + NODES - 1) % NODES])

inline checkReach() {
#ifdef REACH
  for (i : 0 .. NODES - 1) {
    unreached = !REACH(i);
    assert(unreached)
  }
#endif
  skip
}
