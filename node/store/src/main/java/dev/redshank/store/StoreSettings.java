package dev.redshank.store;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directives for memory, eviction, expiry and encodings. */
public final class StoreSettings {
    public static final int MAX_DATABASES = 65536;

    public static final int MAX_IDEMPOTENCY_SECONDS = 86_400;
    public static final int MAX_IDEMPOTENCY_IDS = 10_000;

    /** In cluster mode each database has a table for every slot. */
    private static final int MAX_CLUSTER_DATABASES = 256;

    private static final int ANY = Integer.MAX_VALUE;

    public final Setting<Integer> databases;
    public final Setting<Integer> clusterDatabases;
    public final Setting<Long> maxmemory;
    public final Setting<EvictionPolicy> evictionPolicy;
    public final Setting<Integer> evictionSamples;
    public final Setting<Integer> evictionTenacity;
    public final Setting<Integer> lfuLogFactor;
    public final Setting<Integer> lfuDecayMinutes;
    public final Setting<Integer> activeExpireEffort;

    public final Setting<Boolean> activeDefrag;
    public final Setting<Long> defragIgnoreBytes;
    public final Setting<Integer> defragLowerPercent;
    public final Setting<Integer> defragUpperPercent;
    public final Setting<Integer> defragLeastEffort;
    public final Setting<Integer> defragMostEffort;

    /** Slows every load down, so that a test can watch one. */
    public final Setting<Integer> keyLoadDelayMicros;
    /** Slows every snapshot down in the same way. */
    public final Setting<Integer> keySaveDelayMicros;
    /** Whether a load leaves out the keys of types that this node lacks, instead of stopping. */
    public final Setting<Boolean> skipUnknownTypes;

    // These default to yes, unlike in Redis, so that freeing a huge value stalls no client.
    public final Setting<Boolean> lazyEviction;
    public final Setting<Boolean> lazyExpire;
    public final Setting<Boolean> lazyServerDelete;
    public final Setting<Boolean> lazyUserDelete;
    public final Setting<Boolean> lazyUserFlush;

    public final Setting<Long> hashMaxListpackEntries;
    public final Setting<Long> hashMaxListpackValue;
    public final Setting<Integer> listMaxListpackSize;
    public final Setting<Integer> listCompressDepth;
    public final Setting<Long> setMaxIntsetEntries;
    public final Setting<Long> setMaxListpackEntries;
    public final Setting<Long> setMaxListpackValue;
    public final Setting<Long> zsetMaxListpackEntries;
    public final Setting<Long> zsetMaxListpackValue;
    public final Setting<Long> hllSparseMaxBytes;
    public final Setting<Long> streamNodeMaxBytes;
    public final Setting<Long> streamNodeMaxEntries;
    public final Setting<Integer> streamIdempotencySeconds;
    public final Setting<Integer> streamIdempotencyIds;

    public StoreSettings(Config config) {
        databases = config.integer("databases", 16, 1, MAX_DATABASES).with(Setting.Trait.STARTUP_ONLY);
        clusterDatabases =
                config.integer("cluster-databases", 1, 1, MAX_CLUSTER_DATABASES).with(Setting.Trait.STARTUP_ONLY);
        maxmemory = bytes(config, "maxmemory", 0);
        evictionPolicy = config.choice("maxmemory-policy", EvictionPolicy.NOEVICTION);
        evictionSamples = config.integer("maxmemory-samples", 5, 1, 64);
        evictionTenacity = config.integer("maxmemory-eviction-tenacity", 10, 0, 100);
        lfuLogFactor = config.integer("lfu-log-factor", 10, 0, ANY);
        lfuDecayMinutes = config.integer("lfu-decay-time", 1, 0, ANY);
        activeExpireEffort = config.integer("active-expire-effort", 1, 1, 10);
        activeDefrag = config.bool("activedefrag", true);
        defragIgnoreBytes = bytes(config, "active-defrag-ignore-bytes", 8L * 1024 * 1024);
        defragLowerPercent = config.integer("active-defrag-threshold-lower", 10, 0, 1000);
        defragUpperPercent = config.integer("active-defrag-threshold-upper", 100, 0, 1000);
        defragLeastEffort = config.integer("active-defrag-cycle-min", 1, 1, 99);
        defragMostEffort = config.integer("active-defrag-cycle-max", 25, 1, 99);
        skipUnknownTypes = config.bool("rdb-skip-unknown-types", false);
        keySaveDelayMicros = config.integer("rdb-key-save-delay", 0, 0, ANY).with(Setting.Trait.HIDDEN);
        keyLoadDelayMicros = config.integer("key-load-delay", 0, 0, ANY).with(Setting.Trait.HIDDEN);

        lazyEviction = config.bool("lazyfree-lazy-eviction", true);
        lazyExpire = config.bool("lazyfree-lazy-expire", true);
        lazyServerDelete = config.bool("lazyfree-lazy-server-del", true);
        lazyUserDelete = config.bool("lazyfree-lazy-user-del", true);
        lazyUserFlush = config.bool("lazyfree-lazy-user-flush", true);

        hashMaxListpackEntries = count(config, "hash-max-listpack-entries", 512).alias("hash-max-ziplist-entries");
        hashMaxListpackValue = bytes(config, "hash-max-listpack-value", 64).alias("hash-max-ziplist-value");
        listMaxListpackSize = config.integer("list-max-listpack-size", -2, Integer.MIN_VALUE, ANY)
                .alias("list-max-ziplist-size");
        listCompressDepth = config.integer("list-compress-depth", 0, 0, ANY);
        setMaxIntsetEntries = count(config, "set-max-intset-entries", 512);
        setMaxListpackEntries = count(config, "set-max-listpack-entries", 128);
        setMaxListpackValue = count(config, "set-max-listpack-value", 64);
        zsetMaxListpackEntries = count(config, "zset-max-listpack-entries", 128).alias("zset-max-ziplist-entries");
        zsetMaxListpackValue = bytes(config, "zset-max-listpack-value", 64).alias("zset-max-ziplist-value");
        hllSparseMaxBytes = bytes(config, "hll-sparse-max-bytes", 3000);
        streamNodeMaxBytes = bytes(config, "stream-node-max-bytes", 4096);
        streamNodeMaxEntries = count(config, "stream-node-max-entries", 100);
        streamIdempotencySeconds = config.integer("stream-idmp-duration", 100, 1, MAX_IDEMPOTENCY_SECONDS);
        streamIdempotencyIds = config.integer("stream-idmp-maxsize", 100, 1, MAX_IDEMPOTENCY_IDS);
    }

    private static Setting<Long> bytes(Config config, String name, long defaultValue) {
        return config.memory(name, defaultValue, 0, Long.MAX_VALUE);
    }

    private static Setting<Long> count(Config config, String name, long defaultValue) {
        return config.number(name, defaultValue, 0, Long.MAX_VALUE);
    }
}
