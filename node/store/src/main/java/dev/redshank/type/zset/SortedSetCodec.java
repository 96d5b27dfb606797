package dev.redshank.type.zset;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.rdb.Ziplist;
import dev.redshank.resp.Doubles;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes sorted sets. Every encoding is read pair by pair into a new set, so the order in a file is never
 * trusted, and the layout follows this node's settings.
 */
final class SortedSetCodec implements ValueCodec {
    private static final int TEXT_SCORES = 3;
    private static final int BINARY_SCORES = 5;
    private static final int ZIPLIST = 12;
    private static final int LISTPACK = 17;

    // These three stand in place of the length of a score's text.
    private static final int NOT_A_NUMBER = 253;
    private static final int PLUS_INFINITY = 254;
    private static final int MINUS_INFINITY = 255;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        return value.isStructured() ? BINARY_SCORES : LISTPACK;
    }

    @Override
    public void write(Value value, RdbOutput out) {
        if (!value.isStructured()) {
            out.string(value.payload());
            return;
        }
        out.length(new SortedSetValue(value).size());
        out.add(new SortedSetWriter(value, out));
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return typeByte == TEXT_SCORES || typeByte == BINARY_SCORES || typeByte == ZIPLIST || typeByte == LISTPACK;
    }

    @Override
    public @Nullable Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        SortedSetValue set = SortedSetValue.create(keyspace.detached(key, SortedSetType.DEFINITION, 0));
        Scratch scratch = keyspace.storage().scratch();
        switch (typeByte) {
            case LISTPACK -> readListpack(in.string(), scratch, set);
            case ZIPLIST -> readListpack(repacked(in.string(), keyspace, key), scratch, set);
            default -> readPairs(in, typeByte == BINARY_SCORES, set);
        }
        return set.size() == 0 ? null : set.value();
    }

    private static void readPairs(RdbInput in, boolean binaryScores, SortedSetValue set) throws IOException {
        int count = in.count();
        set.expect(count);
        for (int i = 0; i < count; i++) {
            Slice member = in.heldString();
            add(set, member, binaryScores ? in.binaryDouble() : textScore(in));
        }
    }

    private static double textScore(RdbInput in) throws IOException {
        int length = in.readByte();
        return switch (length) {
            case NOT_A_NUMBER -> Double.NaN;
            case PLUS_INFINITY -> Double.POSITIVE_INFINITY;
            case MINUS_INFINITY -> Double.NEGATIVE_INFINITY;
            default -> Doubles.parse(in.take(length));
        };
    }

    private static Slice repacked(Slice ziplist, Keyspace keyspace, Slice key) throws IOException {
        Scratch scratch = keyspace.storage().scratch();
        Listpack pack = new Listpack(keyspace.detached(key, SortedSetType.DEFINITION, 0), scratch).clear();
        Ziplist.forEach(ziplist, scratch, pack::append);
        return pack.bytes();
    }

    private static void readListpack(Slice bytes, Scratch scratch, SortedSetValue set) throws CorruptDataException {
        Listpack pack = Listpack.reading(bytes, scratch);
        if (!ListpackFormat.isValid(bytes) || pack.size() % 2 != 0) {
            throw new CorruptDataException("a packed sorted set is malformed");
        }
        set.expect(pack.size() / 2);
        for (int at = pack.first(); at != Listpack.NONE; at = pack.next(pack.next(at))) {
            int scoreAt = pack.next(at);
            double score = pack.isInteger(scoreAt) ? (double) pack.integer(scoreAt) : Doubles.parse(pack.get(scoreAt));
            add(set, pack.get(at), score);
        }
    }

    private static void add(SortedSetValue set, Slice member, double score) throws CorruptDataException {
        if (Double.isNaN(score)) {
            throw new CorruptDataException("a sorted set has a score that is not a number");
        }
        if (!Double.isNaN(set.score(member))) {
            throw new CorruptDataException("a sorted set has the same member twice");
        }
        set.insert(member, score);
    }
}
