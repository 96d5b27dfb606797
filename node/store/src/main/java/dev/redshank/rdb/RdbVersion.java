package dev.redshank.rdb;

/** The formats that the node writes. It reads these and every older one. */
public enum RdbVersion {
    /** Redis 7.0. Every later Redis and Valkey reads it. */
    REDIS_10(10),
    /** Redis 7.2 and Valkey 8: adds the active time of stream consumers. */
    REDIS_11(11),
    /** Redis 7.4: adds hash fields that expire. */
    REDIS_12(12),
    /** Valkey 9: adds hash fields that expire, in its own way. */
    VALKEY_80(80);

    private final int number;

    RdbVersion(int number) {
        this.number = number;
    }

    public int number() {
        return number;
    }

    public boolean holdsExpiringFields() {
        return number >= REDIS_12.number;
    }

    String magic() {
        return this == VALKEY_80 ? "VALKEY080" : "REDIS00" + number;
    }

    static boolean isReadable(int number) {
        return (number >= 1 && number <= REDIS_12.number) || number == VALKEY_80.number;
    }
}
