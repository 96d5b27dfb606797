package dev.redshank.feature.admin;

import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.redshank.commands.string.Digests;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import dev.redshank.store.KeyScan;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.type.hash.HashValue;
import dev.redshank.type.list.ListValue;
import dev.redshank.type.set.SetValue;
import dev.redshank.type.stream.StreamCursor;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import dev.redshank.type.zset.SortedSetValue;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The hashes of DEBUG DIGEST. Equal data has equal ones on any node, whatever its layout. They are not those of Redis. */
final class DataDigest {
    /** Pads a hash to the 40 digits that Redis gives. No data at all is only zeros. */
    private static final String PADDING = "0".repeat(24);

    private DataDigest() {}

    static String of(Keyspace keyspace) {
        long[] sum = {0};
        for (Database database : keyspace.databases()) {
            KeyScan.all(
                    database,
                    value -> sum[0] += hash(value.key())
                            .putInt(database.index())
                            .putLong(hash(value))
                            .getAsLong());
        }
        return format(sum[0]);
    }

    static String of(@Nullable Value value) {
        return format(value == null ? 0 : hash(value));
    }

    /** Members whose order means nothing are hashed one by one, and summed. */
    private static long hash(Value value) {
        HashStream64 whole =
                Hashing.xxh3_64().hashStream().putString(value.type().name()).putBoolean(value.expires());
        long[] sum = {0};
        switch (value.type().name()) {
            case "string" -> add(whole, value.payload());
            case "list" -> new ListValue(value).forEach(element -> add(whole, element));
            case "set" ->
                new SetValue(value).forEach(member -> sum[0] += hash(member).getAsLong());
            case "zset" ->
                new SortedSetValue(value)
                        .forEach((member, score) -> add(whole, member).putDouble(score + 0.0));
            case "hash" -> {
                HashValue fields = new HashValue(value);
                fields.forEach(() -> sum[0] += add(hash(fields.field()), fields.value())
                        .putBoolean(fields.expiresAt() != Database.NO_EXPIRY)
                        .getAsLong());
            }
            case "stream" -> {
                for (StreamCursor entry = new StreamValue(value).range(StreamId.MIN, StreamId.MAX, false);
                        entry.next(); ) {
                    whole.putString(entry.id().toString());
                    entry.forEachFieldAndValue(word -> add(whole, word));
                }
            }
            default ->
                throw ErrorReply.err(
                        "DEBUG DIGEST does not know the type " + value.type().name());
        }
        return whole.putLong(sum[0]).getAsLong();
    }

    private static HashStream64 hash(Slice bytes) {
        return add(Hashing.xxh3_64().hashStream(), bytes);
    }

    private static HashStream64 add(HashStream64 hash, Slice bytes) {
        Digests.feed(hash, bytes);
        return hash.putInt(bytes.length());
    }

    private static String format(long hash) {
        return HexFormat.of().toHexDigits(hash) + PADDING;
    }
}
