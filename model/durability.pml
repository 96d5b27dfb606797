/*
 * Durable mode in one shard, as dev.redshank.cluster.durability runs it. docs/model.md states the assumptions.
 * Each WITHOUT_ flag takes one rule out, and scripts/model requires that Spin then finds a fault.
 *
 * No step is ever forced, so a node that is down, a partition and a lost message are all steps that are not taken.
 */
#include "bounds.pml"
#include "state.pml"
#include "properties.pml"

#define IS_UP(n) (!HAS(forgotten, n))
#define IS_CAUGHT_UP(n) (recoveryPoint[n] == CAUGHT_UP)

/* ---- The acceptor ---- */

inline endPrepare(n) {
  leftAtPrepare[n] = 0;
  promisers[n] = 0;
  caughtUp[n] = 0;
  listed[n] = 0
}

inline stepDown(n) {
  leftAtLead[n] = 0;
  leading[n] = 0;
  recordEntry[n] = 0;
  for (j : 0 .. NODES - 1) { ACKED(n, j) = 0 }
}

/* Leadership.onPromiseRequest and LocalCopy.promise. Acceptors.ask and onMessage make each end store the other. */
inline promise(n, proposer, ballot) {
  stored[proposer] = stored[proposer] | BIT(n);
  stored[n] = stored[n] | BIT(proposer);
  if
  :: ballot > promised[n] ->
     promised[n] = ballot;
#ifndef WITHOUT_PROMISE_STOPPING_ACKS
     permitted[n] = permitted[n] & BIT(proposer);
#endif
     stepDown(n);
     endPrepare(n)
  :: else
  fi
}

/* ---- Phase 1 ---- */

#ifdef WITHOUT_CAUGHT_UP
#define COUNTS(n) true
#else
#define COUNTS(n) IS_CAUGHT_UP(n)
#endif

/* Candidacy.obstacle keeps a node that has never synced from standing. Any other may, at any time. */
#define MAY_PROPOSE(n, ballot) \
  (IS_UP(n) && HAS(hasSynced, n) && ballot <= BALLOTS && !HAS(usedBallots, ballot) \
   && ballot > promised[n] && ballot > BALLOT_OF(last[n]))

/* Leadership.nextBallot. A leader goes on leading meanwhile, as PaxosRole.Renewing. */
inline propose(n, ballot) {
  printf("%d proposes ballot %d\n", n, ballot);
  usedBallots = usedBallots | BIT(ballot);
  promised[n] = ballot;
  permitted[n] = 0;
  promisers[n] = BIT(n);
  leftAtPrepare[n] = forgotten;
  caughtUp[n] = (COUNTS(n) -> BIT(n) : 0);
  listed[n] = 0
}

/* An answer from a member that is ahead, or has promised more, only holds the proposer up, so it is left out. */
#define MAY_ANSWER(n, proposer) \
  (IS_UP(n) && promisers[proposer] && !HAS(caughtUp[proposer], n) && promised[n] <= promised[proposer] \
   && last[n] <= last[proposer])

/* PREPARE and its PROMISE. The proposer keeps the answer, however the member changes afterwards. */
inline answer(n, proposer) {
  printf("%d promises ballot %d to %d, caught up: %d\n", n, promised[proposer], proposer, IS_CAUGHT_UP(n));
  promise(n, proposer, promised[proposer]);
  promisers[proposer] = promisers[proposer] | BIT(n);
  caughtUp[proposer] = caughtUp[proposer] | (COUNTS(n) -> BIT(n) : 0);
#ifndef WITHOUT_LISTS_IN_ANSWERS
  listed[proposer] = listed[proposer] | stored[n]
#endif
}

/* Acceptors.possibleHolders. The control trusts the quorum record if there is one, so it fails only on an old file. */
#ifdef WITHOUT_STORED_MEMBERS
#define POSSIBLE_HOLDERS(n) (last[n] -> NAMED_AT(last[n]) : stored[n] | listed[n])
#else
#define POSSIBLE_HOLDERS(n) (NAMED_AT(last[n]) | stored[n] | listed[n])
#endif

/* PreparePhase.leftBefore and isViable: only a prepare phase that began after a FORGET may do without that member. */
#ifdef WITHOUT_PREPARE_AFTER_FORGET
#define LEFT_BEFORE(members) forgotten
#else
#define LEFT_BEFORE(members) (members)
#endif

/* PreparePhase.hasSucceeded */
#define HAS_PREPARE_QUORUMS(n) \
  (last[n] && IS_PREPARE_QUORUM(quorum[last[n]], caughtUp[n]) && IS_PREPARE_QUORUM(outgoing[last[n]], caughtUp[n]))
#define HAS_SUCCEEDED(n) \
  (promisers[n] && (HAS_PREPARE_QUORUMS(n) || IS_SUBSET(POSSIBLE_HOLDERS(n), promisers[n] | LEFT_BEFORE(leftAtPrepare[n]))))

/* ---- Phase 2 ---- */

inline append(n, entry, outgoingQuorum, newQuorum) {
  e = entry;
  outgoing[e] = outgoingQuorum;
  quorum[e] = newQuorum;
  data[n] = data[n] | BIT(e);
  last[n] = e;
  printf("  entry %d: outgoing members %x with N %d, members %x with N %d\n",
         e, MEMBERS_OF(outgoing[e]), outgoing[e] >> 8, MEMBERS_OF(quorum[e]), quorum[e] >> 8)
}

/* Leadership.becomeLeader and LeaderState.begin */
inline lead(n) {
  printf("%d leads with ballot %d\n", n, promised[n]);
  stepDown(n);
  leftAtLead[n] = leftAtPrepare[n];
  endPrepare(n);
  leading[n] = promised[n];
  recoveryPoint[n] = CAUGHT_UP;
  append(n, FIRST_ENTRY(leading[n]), outgoing[last[n]], quorum[last[n]]);
  recordEntry[n] = (outgoing[last[n]] -> last[n] : 0)
}

inline write(n) {
  printf("%d takes a write\n", n);
  writes++;
  append(n, last[n] + 1, outgoing[last[n]], quorum[last[n]])
}

#define MAY_HEAR(n, leader) \
  (IS_UP(n) && leading[leader] && promised[n] <= leading[leader] \
   && (promised[n] < leading[leader] || permitted[n] != BIT(leader)))

/* A LEADING message: LeaderState.announcement, then LocalCopy.onLeader. */
inline hear(n, leader) {
  printf("%d promises ballot %d to its leader %d\n", n, leading[leader], leader);
  promise(n, leader, leading[leader]);
  permitted[n] = BIT(leader);
  recoveryPoint[n] = (recoveryPoint[n] -> recoveryPoint[n] : last[leader])
}

/* LocalCopy.mayFollow, and ClusterMode.checkMayServeSync for the source. */
#define MAY_COPY(n, leader) \
  (IS_UP(n) && leading[leader] && !leading[n] && (!promised[n] || permitted[n] == BIT(leader)) && data[n] != data[leader])

/* Replication: the next entry of the stream if the copy is a prefix of the leader's, and otherwise a full sync. */
inline copy(n, leader) {
  if
  :: data[n] && data[n] == UP_TO(data[leader], last[n]) ->
     do
     :: last[n]++;
        if
        :: HAS(data[leader], last[n]) -> break
        :: else
        fi
     od
  :: else ->
     replaced[n] = data[n];
     last[n] = last[leader]
  fi;
  data[n] = UP_TO(data[leader], last[n]);
  hasSynced = hasSynced | BIT(n);
  /* PreparePhase.awaited always includes a replica's primary, which nodes.conf names too. */
  stored[n] = stored[n] | BIT(leader);
  printf("%d copies %d up to entry %d\n", n, leader, last[n])
}

#ifdef WITHOUT_FIRST_RECORD
#define LOWEST_TO_COMMIT(n) 1
#else
#define LOWEST_TO_COMMIT(n) FIRST_ENTRY(leading[n])
#endif

#ifdef WITHOUT_ZONES_IN_COMMITS
#define COMMITS(q, set) HAS_ENOUGH(q, set)
#else
#define COMMITS(q, set) CAN_COMMIT(q, set)
#endif

/* LeaderState.offsetOf: a member that left before the prepare phase counts as having everything in the outgoing quorum. */
#define COMMITS_OR_LEFT(n, q, set) COMMITS(q, (set) | LEFT_BEFORE(leftAtLead[n]))

/*
 * LeaderState.committedOffset. Followers acknowledge at once, and the leader keeps an acknowledgement however the
 * follower changes afterwards. So the model commits whatever the code could, as early as it could.
 */
inline commit(n) {
  for (j : 0 .. NODES - 1) {
    if
    :: permitted[j] == BIT(n) && promised[j] >= leading[n] && data[j] == UP_TO(data[n], last[j]) && last[j] > ACKED(n, j) ->
       ACKED(n, j) = last[j]
    :: else
    fi
  }
  for (e : LOWEST_TO_COMMIT(n) .. last[n]) {
    set = BIT(n);
    for (j : 0 .. NODES - 1) { set = set | (ACKED(n, j) >= e -> BIT(j) : 0) }
    if
    :: !HAS(committed[leading[n]], e) && HAS(data[n], e) && COMMITS(quorum[last[n]], set) &&
       (!outgoing[last[n]] || COMMITS_OR_LEFT(n, outgoing[last[n]], set)) ->
       committed[leading[n]] = UP_TO(data[n], e);
       printf("  %d commits entry %d\n", n, e)
    :: else
    fi
  }
  /* An acknowledgement that can commit nothing more is dropped, so that equal states look equal. */
  for (j : 0 .. NODES - 1) {
    if
    :: ACKED(n, j) < LOWEST_TO_COMMIT(n) || HAS(committed[leading[n]], ACKED(n, j)) -> ACKED(n, j) = 0
    :: else
    fi
  }
}

/* ---- Changes of the quorum ---- */

/*
 * LeaderState.wantedQuorum, widened. Any member may stay, since the leader may not have heard of a FORGET. Any may go,
 * as with cluster-replica-no-failover, unless ALL_MAY_FAIL_OVER. Any that the leader has stored may join.
 */
#define MAY_BE_MEMBER(n, other) \
  (other < NODES && other != n && HAS(MEMBERS_OF(quorum[last[n]]) | stored[n], other))

#ifdef ALL_MAY_FAIL_OVER
#define MAY_BE_LEFT_OUT(n, other) (other == n || !IS_UP(other) || !HAS(MEMBERS_OF(quorum[last[n]]), other))
#else
#define MAY_BE_LEFT_OUT(n, other) true
#endif

inline chooseMember(n, other) {
  if
  :: MAY_BE_MEMBER(n, other) -> choice = choice | BIT(other)
  :: MAY_BE_LEFT_OUT(n, other)
  fi
}

inline chooseQuorum(n) {
  if
  :: choice = QUORUM(BIT(n), 0, N)
  :: OTHER_N != N -> choice = QUORUM(BIT(n), 0, OTHER_N)
  fi;
  chooseMember(n, 0);
  chooseMember(n, 1);
  chooseMember(n, 2);
  chooseMember(n, 3);
#ifdef ZONE_A
  if
  :: choice = choice | QUORUM(0, MEMBERS_OF(choice), 0)
  :: choice = choice | QUORUM(0, MEMBERS_OF(choice) & ~UNKNOWN_ZONES, 0)
  fi
#endif
}

/* LeaderState.reconfigure, with one quorum in force. It does not wait until that one's record is committed. */
inline beginChange(n) {
  if
  :: CAN_COMMIT(choice, MEMBERS_OF(choice)) && choice != quorum[last[n]] ->
     printf("%d begins a change\n", n);
     changes++;
#ifdef WITHOUT_JOINT_QUORUMS
     append(n, last[n] + 1, 0, choice)
#else
     append(n, last[n] + 1, quorum[last[n]], choice);
     recordEntry[n] = last[n]
#endif
  :: else
  fi
}

/* LeaderState.advance: the joint record is committed, or waitsOnlyForLeavers. */
#define JOINT_IS_COMMITTED(n) HAS(committed[leading[n]], recordEntry[n])
#define IF_IT_HAS_THE_RECORD(n, j) (j < NODES && ACKED(n, j % NODES) >= recordEntry[n] -> BIT(j) : 0)
#define HAVE_THE_RECORD(n) \
  (BIT(n) | IF_IT_HAS_THE_RECORD(n, 0) | IF_IT_HAS_THE_RECORD(n, 1) | IF_IT_HAS_THE_RECORD(n, 2) | IF_IT_HAS_THE_RECORD(n, 3))
#define WAITS_ONLY_FOR_LEAVERS(n) \
  (COMMITS_OR_LEFT(n, outgoing[last[n]], HAVE_THE_RECORD(n)) && COMMITS_OR_LEFT(n, quorum[last[n]], HAVE_THE_RECORD(n)))
#define MAY_END_CHANGE(n) (leading[n] && outgoing[last[n]] && (JOINT_IS_COMMITTED(n) || WAITS_ONLY_FOR_LEAVERS(n)))

inline endChange(n) {
  printf("%d ends the change\n", n);
  recordEntry[n] = 0;
  append(n, last[n] + 1, 0, quorum[last[n]])
}

/* ---- Faults ---- */

/*
 * Acceptors.review: a node that is caught up drops a stored member that is outside its quorums and seems to be other
 * software. Lost messages look the same, so here every such member is dropped, except the leader that it follows.
 */
inline review(n) {
  stored[n] = stored[n] & ~forgotten & (IS_CAUGHT_UP(n) && !leading[n] -> NAMED_AT(last[n]) | permitted[n] : 15)
}

inline clearMemory(n) {
  stepDown(n);
  endPrepare(n);
  review(n);
  permitted[n] = 0;
  recoveryPoint[n] = 0
}

/* Picks the last entry of the file that a node restarts from, or 0 for none. */
inline chooseFile(n) {
  choice = last[n];
  if
  :: true
  :: IS_TOLERATED(lost | BIT(n)) ->
     choice = 0;
     do
     :: choice == 0 || HAS(data[n] | replaced[n], choice) -> break
     :: (data[n] | replaced[n]) >> (choice + 1) -> choice++
     od;
     skip /* Spin cannot break straight into the d_step that follows. */
  fi
}

inline restart(n) {
  printf("%d restarts from entry %d, having had %d\n", n, choice, last[n]);
  restarts++;
  clearMemory(n);
  lost = lost | (choice == last[n] -> 0 : BIT(n));
  data[n] = UP_TO((HAS(data[n], choice) -> data[n] : replaced[n]), choice);
  last[n] = choice
}

#define MAY_FORGET(n) (IS_UP(n) && SIZE(forgotten) < FORGETS && IS_TOLERATED(lost | BIT(n)))

/* CLUSTER FORGET of a node that is down for good. Its earlier promises and acknowledgements stay where they are. */
inline forget(n) {
  printf("%d dies and is forgotten\n", n);
  clearMemory(n);
  forgotten = forgotten | BIT(n);
  lost = lost | BIT(n);
  promised[n] = 0;
  stored[n] = 0;
  data[n] = 0;
  last[n] = 0;
  replaced[n] = 0
}

/* ---- The shard ---- */

/* What follows from a step without any choice. */
inline settle() {
  choice = 0;
  for (i : 0 .. NODES - 1) {
    if
    :: leading[i] -> commit(i)
    :: else
    fi;
    /* LocalCopy.isCaughtUp */
    if
    :: recoveryPoint[i] && recoveryPoint[i] <= last[i] -> recoveryPoint[i] = CAUGHT_UP
    :: else
    fi;
    lost = lost & ~(IS_CAUGHT_UP(i) -> BIT(i) : 0);
    review(i);
    replaced[i] = (restarts < RESTARTS -> replaced[i] : 0)
  }
  /* A forgotten node counts as lost until a quorum without it is committed and no later record names it. */
  bits = 0;
  for (i : 1 .. BALLOTS) { bits = bits | committed[i] }
  findLast(bits, e);
  set = 0;
  for (i : e .. ENTRIES) { set = set | MEMBERS_OF(quorum[i]) }
  lost = lost & ~(forgotten & ~set);
  checkSafety();
  checkReach()
}

#define PEER_AT(distance) ((me + distance) % NODES)
#define PEER PEER_AT(choice)
#define WITH_SOME_PEER(condition) \
  if \
  :: condition(me, PEER_AT(1)) -> choice = 1 \
  :: NODES > 2 && condition(me, PEER_AT(2)) -> choice = 2 \
  :: NODES > 3 && condition(me, PEER_AT(3)) -> choice = 3 \
  fi

proctype node(byte me) {
end:
  do
  :: atomic {
       if
       :: if
          :: MAY_PROPOSE(me, 2) -> choice = 2
          :: MAY_PROPOSE(me, 3) -> choice = 3
          :: MAY_PROPOSE(me, 4) -> choice = 4
          :: MAY_PROPOSE(me, 5) -> choice = 5
          fi;
          d_step { propose(me, choice) }
       :: WITH_SOME_PEER(MAY_ANSWER); d_step { answer(me, PEER) }
       :: d_step { HAS_SUCCEEDED(me) -> lead(me) }
       :: WITH_SOME_PEER(MAY_HEAR); d_step { hear(me, PEER) }
       :: WITH_SOME_PEER(MAY_COPY); d_step { copy(me, PEER) }
       :: d_step { leading[me] && writes < WRITES -> write(me) }
       :: leading[me] && !outgoing[last[me]] && changes < CHANGES -> chooseQuorum(me); d_step { beginChange(me) }
       :: d_step { MAY_END_CHANGE(me) -> endChange(me) }
       :: IS_UP(me) && restarts < RESTARTS -> chooseFile(me); d_step { restart(me) }
       :: d_step { MAY_FORGET(me) -> forget(me) }
       fi;
       d_step { settle() }
     }
  od
}

/* Node 0 leads, and every member has its first record. The replicas have stored only their leader. */
init {
  atomic {
    d_step {
      set = BIT(MEMBERS) - 1;
#ifdef ZONE_A
      quorum[1] = QUORUM(set, set & ~UNKNOWN_ZONES, N);
#else
      quorum[1] = QUORUM(set, 0, N);
#endif
      for (i : 0 .. MEMBERS - 1) {
        promised[i] = 1;
        stored[i] = (i == 0 -> set & ~BIT(0) : BIT(0));
        permitted[i] = (i == 0 -> 0 : BIT(0));
        data[i] = BIT(1);
        last[i] = 1;
        recoveryPoint[i] = CAUGHT_UP
      }
      hasSynced = set;
      leading[0] = 1;
      committed[1] = BIT(1)
    }
    do
    :: choice < NODES -> run node(choice); choice++
    :: else -> choice = 0; break
    od
  }
}
