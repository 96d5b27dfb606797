package dev.redshank.type.hash;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.LoadedListpack;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.rdb.Ziplist;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes hashes. Redis and Valkey store expiring fields differently, and type byte 22 means something else in
 * each.
 */
final class HashCodec implements ValueCodec {
    private static final int PAIRS = 4;
    private static final int ZIPMAP = 9;
    private static final int ZIPLIST = 13;
    private static final int LISTPACK = 16;
    private static final int VALKEY_TIMED = 22;

    // These two come from the release candidates of Redis 7.4, which store no earliest time.
    private static final int EARLY_TIMED = 22;
    private static final int EARLY_TIMED_LISTPACK = 23;

    private static final int TIMED = 24;
    private static final int TIMED_LISTPACK = 25;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        if (!value.hasExpiringFields()) {
            return value.isStructured() ? PAIRS : LISTPACK;
        }
        if (!version.holdsExpiringFields()) {
            throw new IllegalStateException("RDB version " + version.number() + " cannot hold fields that expire");
        }
        return version == RdbVersion.VALKEY_80 ? VALKEY_TIMED : TIMED;
    }

    @Override
    public void write(Value value, RdbOutput out) {
        int typeByte = typeByte(value, out.version());
        if (typeByte == LISTPACK) {
            Scratch scratch = value.storage().scratch();
            int mark = scratch.mark();
            out.string(PackedFields.toListpack(value));
            scratch.releaseTo(mark);
            return;
        }
        HashValue hash = new HashValue(value);
        if (typeByte == TIMED) {
            out.fixedLong(hash.earliestExpiry());
        }
        out.length(hash.size());
        out.add(new HashWriter(
                value,
                out,
                switch (typeByte) {
                    case TIMED -> HashWriter.Times.LEADING;
                    case VALKEY_TIMED -> HashWriter.Times.FOLLOWING;
                    default -> HashWriter.Times.NONE;
                }));
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return switch (typeByte) {
            case PAIRS, ZIPMAP, ZIPLIST, LISTPACK -> true;
            case VALKEY_TIMED -> version >= RdbVersion.REDIS_12.number();
            case EARLY_TIMED_LISTPACK, TIMED, TIMED_LISTPACK ->
                version >= RdbVersion.REDIS_12.number() && !RdbVersion.isValkey(version);
            default -> false;
        };
    }

    @Override
    public @Nullable Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        if (typeByte == LISTPACK) {
            return readListpack(in.string(), keyspace, key);
        }
        Scratch scratch = keyspace.storage().scratch();
        long earliest = typeByte == TIMED || typeByte == TIMED_LISTPACK ? in.fixedLong() : 0;
        try (HashBuilder hash = new HashBuilder(keyspace, key)) {
            switch (typeByte) {
                case ZIPMAP -> Zipmap.forEach(in.string(), hash::acceptOfPair);
                case ZIPLIST -> Ziplist.forEach(in.string(), scratch, hash::acceptOfPair);
                case EARLY_TIMED_LISTPACK, TIMED_LISTPACK ->
                    new LoadedListpack(in.string(), scratch).forEach(hash::acceptOfTriple);
                default -> readFields(typeByte, in, earliest, hash);
            }
            return hash.finish();
        }
    }

    private static @Nullable Value readListpack(Slice bytes, Keyspace keyspace, Slice key) throws IOException {
        LoadedListpack pack = new LoadedListpack(bytes, keyspace.storage().scratch());
        StoreSettings settings = keyspace.storage().settings();
        if (pack.isUsable(2, settings.hashMaxListpackEntries.get(), settings.hashMaxListpackValue.get())) {
            return PackedFields.fromListpack(
                    Listpack.reading(bytes, keyspace.storage().scratch()),
                    keyspace.detached(key, HashType.DEFINITION, 0));
        }
        try (HashBuilder hash = new HashBuilder(keyspace, key)) {
            pack.forEach(hash::acceptOfPair);
            return hash.finish();
        }
    }

    private static void readFields(int typeByte, RdbInput in, long earliest, HashBuilder hash) throws IOException {
        boolean timeFollows = typeByte == VALKEY_TIMED && RdbVersion.isValkey(in.version());
        boolean timeLeads = typeByte != PAIRS && !timeFollows;
        int count = in.count();
        hash.expect(count);
        for (int i = 0; i < count; i++) {
            long leading = timeLeads ? in.length() : 0;
            Slice field = in.heldString();
            hash.add(field, in.string());
            long following = timeFollows ? in.fixedLong() : Database.NO_EXPIRY;
            if (leading != 0) {
                hash.expire(field, typeByte == EARLY_TIMED ? leading : afterEarliest(earliest, leading));
            } else if (following != Database.NO_EXPIRY) {
                hash.expire(field, following);
            }
        }
    }

    /** Turns an offset from the earliest time into a time. The result is negative if the input is invalid. */
    private static long afterEarliest(long earliest, long offsetPlusOne) {
        long offset = offsetPlusOne - 1;
        return earliest < 0 || offset < 0 ? -1 : earliest + offset;
    }
}
