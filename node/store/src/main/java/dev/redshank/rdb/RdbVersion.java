package dev.redshank.rdb;

import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;

/** The formats that the node writes. It reads any format, as far as it knows the types in it. */
public enum RdbVersion {
    /** Redis 7.0. Every later Redis and Valkey reads it. */
    REDIS_10(10),
    /** Redis 7.2 and Valkey 8: adds the active time of stream consumers. */
    REDIS_11(11),
    /** Redis 7.4: adds hash fields that expire. */
    REDIS_12(12),
    /** Redis 8.8: adds the producers and the released entries of streams. */
    REDIS_14(14),
    /** Valkey 9: adds hash fields that expire, in its own way. */
    VALKEY_80(80);

    private final int number;

    RdbVersion(int number) {
        this.number = number;
    }

    /** Valkey numbers its formats from 80 on, and gives its own meaning to the type bytes that it has added since. */
    public static boolean isValkey(int number) {
        return number >= VALKEY_80.number;
    }

    /** The oldest format that holds the value, where hash fields that expire are to go in the given one. */
    public static RdbVersion toHold(Value value, RdbVersion forExpiringFields) {
        if (Codecs.of(value).needsNewerFormat(value)) {
            return REDIS_14;
        }
        return value.hasExpiringFields() ? forExpiringFields : REDIS_10;
    }

    /** As {@link #toHold(Value, RdbVersion)}, for all values of a keyspace. */
    public static RdbVersion toHold(Keyspace keyspace, RdbVersion forExpiringFields) {
        if (keyspace.storage().newerValues().exist()) {
            return REDIS_14;
        }
        return keyspace.hasExpiringFields() ? forExpiringFields : REDIS_10;
    }

    public int number() {
        return number;
    }

    public boolean holdsExpiringFields() {
        return number >= REDIS_12.number;
    }

    public boolean holds(Value value) {
        RdbVersion needed = toHold(value, holdsExpiringFields() ? this : REDIS_12);
        return needed == REDIS_10 || needed == this;
    }

    /** This format, or the other if this is the oldest. */
    public RdbVersion orIfOldest(RdbVersion other) {
        return this == REDIS_10 ? other : this;
    }

    String magic() {
        return this == VALKEY_80 ? "VALKEY080" : "REDIS00" + number;
    }
}
