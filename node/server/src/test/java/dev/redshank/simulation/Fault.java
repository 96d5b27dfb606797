package dev.redshank.simulation;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** What a {@link Nemesis} can do to a member, or to the cluster around it. */
enum Fault {
    CRASH,
    RESTART_EMPTY,
    RESTART_FROM_OLD_FILES,
    POWER_CUT_OF_THE_SHARD,
    SHUTDOWN,
    REPLACE,
    FREEZE,
    STALL_DISK,
    FILL_DISK,
    EVICT,
    SAVE,
    STEP_CLOCK,
    DRIFT_CLOCK,
    ISOLATE,
    SPLIT,
    BLOCK_ONE_WAY,
    BLOCK_BUS,
    BLOCK_REPLICATION,
    BLOCK_LARGE_PACKETS,
    DROP_PAXOS_MESSAGES,
    REJECT,
    RESET_LINKS,
    STALL_LINKS,
    FAILOVER,
    SAFE_TAKEOVER,
    UNHEARD_TAKEOVER,
    CHANGE_SYNC_REPLICAS;

    /** Those that cause no failover when they strike a replica. */
    static final List<Fault> HARMLESS_TO_A_PRIMARY =
            List.of(CRASH, RESTART_EMPTY, RESTART_FROM_OLD_FILES, FREEZE, STALL_DISK, SAVE, BLOCK_REPLICATION);

    /** A run that leaves some kinds of fault out has more of the rest, and reaches states that the full mix seldom does. */
    static List<Fault> drawMix(RandomGenerator random) {
        int share = random.nextInt(2, 5);
        return Stream.of(values())
                .filter(fault -> fault == CRASH || random.nextInt(share) == 0)
                .toList();
    }
}
