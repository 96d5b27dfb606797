package dev.redshank.simulation;

/** Something that the runs must reach, or else their faults are too mild. Some are counted by their log lines. */
enum Counter {
    FAULTS,
    ACKNOWLEDGED_WRITES,
    LINEARIZABLE_READS,
    READS_BESIDE_A_RIVAL,
    SYNCED_COMMITS_CHECKED,
    ELECTIONS("Won the election"),
    LEADERS("Leading this shard"),
    PRIMARIES_THAT_YIELDED("A replica has writes that this primary lacks"),
    STREAMS_ENDED_BY_A_PROMISE("asked for a promise to a higher ballot"),
    FULL_SYNCS("keys from the primary"),
    PARTIAL_SYNCS("Continuing from offset"),
    AOF_REWRITES("Rewrote the AOF"),
    AOF_FAILURES("The AOF can be written again"),
    TORN_AOFS("was cut off"),

    HANDOVERS_AT_SHUTDOWN("Taking over from"),
    MEMBERS_FORGOTTEN("Forgetting node"),
    JOINT_QUORUMS,
    RENEWED_BALLOTS,
    WAITS_FOR_A_LEASE,
    COMMITS_IN_TWO_ZONES,
    ATOMIC_MOVES,
    KEY_BY_KEY_MOVES,
    ASK_REDIRECTIONS,
    UNCERTAIN_REPLIES,
    EXPIRED_KEYS,
    EVICTED_KEYS;

    private final String logText;

    Counter() {
        this(null);
    }

    Counter(String logText) {
        this.logText = logText;
    }

    boolean isShownBy(String logLine) {
        return logText != null && logLine.contains(logText);
    }
}
