package dev.redshank.rdb;

import dev.redshank.memory.Slice;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.ValueType;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The codec of each type. */
final class Codecs {
    private static final int OLD_MODULE_VALUE = 6;
    private static final int MODULE_VALUE = 7;
    private static final String MODULE_NAME_LETTERS =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    /** In the order of {@link ValueType}. */
    private static final List<ValueCodec> ALL =
            Stream.of(ValueType.values()).map(Codecs::create).toList();

    private Codecs() {}

    static ValueCodec of(Value value) {
        return ALL.get(value.type().ordinal());
    }

    static @Nullable Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        for (int i = 0; i < ALL.size(); i++) {
            if (ALL.get(i).reads(typeByte, in.version())) {
                return ALL.get(i).read(typeByte, in, keyspace, key);
            }
        }
        if (typeByte == MODULE_VALUE || typeByte == OLD_MODULE_VALUE) {
            throw refuseModule(in);
        }
        throw new CorruptDataException("unknown type of value " + typeByte);
    }

    /** A module's id is nine letters of six bits each, then ten bits of version. */
    static CorruptDataException refuseModule(RdbInput in) throws IOException {
        long id = in.length();
        StringBuilder name = new StringBuilder();
        for (int shift = Long.SIZE - 6; shift >= 10; shift -= 6) {
            name.append(MODULE_NAME_LETTERS.charAt((int) (id >>> shift) & 63));
        }
        return new CorruptDataException("it holds data of the module '" + name + "', and Redshank has no modules");
    }

    private static ValueCodec create(ValueType type) {
        return switch (type) {
            case STRING -> new StringCodec();
            case LIST -> new ListCodec();
            case SET -> new SetCodec();
            case ZSET -> new SortedSetCodec();
            case HASH -> new HashCodec();
            case STREAM -> new StreamCodec();
        };
    }
}
