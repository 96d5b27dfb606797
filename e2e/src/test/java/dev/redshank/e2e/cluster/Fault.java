package dev.redshank.e2e.cluster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;

/** What {@link Havoc} does to a shard. Each stays within what durable mode promises for three members and N = 1. */
enum Fault {
    /** The primary gets SIGKILL, and restarts from its files after the failover. */
    KILL,
    /** Any member gets SIGKILL, and restarts at once with only its {@code nodes.conf}. */
    EMPTY_RESTART,
    /** The primary gets SIGSTOP until it has been replaced. */
    PAUSE,
    /** Any member gets SIGSTOP for up to the node timeout, so it may wake in the middle of an election. */
    SHORT_PAUSE,
    /** One member's packets to another are dropped for up to the node timeout. */
    ONE_WAY_CUT,
    /** The primary is cut off from every node, but not from clients, until it has been replaced. */
    PARTITION,
    /** The same, and the primary's node timeout is so long that it does not notice. */
    UNNOTICED_PARTITION,
    /** The same, and a replica is sent {@code TAKEOVER SAFE} in place of an election. */
    SAFE_TAKEOVER,
    /** Any member stops for good and is forgotten, and a new node takes its place. */
    REPLACEMENT,
    /** All members get SIGKILL at once and restart, half of the time with one of them empty. */
    SHARD_KILL,
    MANUAL_FAILOVER,
    /** A slot that clients use moves atomically, to or from the shard. */
    SLOT_MOVE;

    /** Each of these costs several seconds of processor time, so they come half as often as the others. */
    private static final Set<Fault> START_PROCESSES = Set.of(KILL, EMPTY_RESTART, REPLACEMENT, SHARD_KILL);

    /** Shuffled rounds, each of which has every kind. */
    static List<Fault> sequence(int length, RandomGenerator random) {
        List<Fault> round = new ArrayList<>();
        for (Fault kind : values()) {
            round.addAll(Collections.nCopies(START_PROCESSES.contains(kind) ? 1 : 2, kind));
        }
        List<Fault> faults = new ArrayList<>();
        while (faults.size() < length) {
            Collections.shuffle(round, random);
            faults.addAll(round);
        }
        return faults.subList(0, length);
    }
}
