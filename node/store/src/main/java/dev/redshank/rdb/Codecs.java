package dev.redshank.rdb;

import dev.redshank.memory.Slice;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.ValueType;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the codec for a value or a type byte, among the types of its keyspace. */
final class Codecs {
    private static final int OLD_MODULE_VALUE = 6;
    private static final int MODULE_VALUE = 7;
    private static final String MODULE_NAME_LETTERS =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    private Codecs() {}

    static ValueCodec of(Value value) {
        return of(value.type());
    }

    private static ValueCodec of(ValueType type) {
        return ((RdbValueType) type).codec();
    }

    static @Nullable Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        List<ValueType> types = keyspace.storage().types().all();
        for (int i = 0; i < types.size(); i++) {
            ValueCodec codec = of(types.get(i));
            if (codec.reads(typeByte, in.version())) {
                return codec.read(typeByte, in, keyspace, key);
            }
        }
        if (typeByte == MODULE_VALUE || typeByte == OLD_MODULE_VALUE) {
            throw refuseModule(in);
        }
        throw new CorruptDataException("unknown type of value " + typeByte);
    }

    /**
     * The error for a module's data, which names the module. A module's id is nine letters of six bits each, then ten
     * bits of version.
     */
    static CorruptDataException refuseModule(RdbInput in) throws IOException {
        long id = in.length();
        StringBuilder name = new StringBuilder();
        for (int shift = Long.SIZE - 6; shift >= 10; shift -= 6) {
            name.append(MODULE_NAME_LETTERS.charAt((int) (id >>> shift) & 63));
        }
        return new CorruptDataException("it holds data of the module '" + name + "', and Redshank has no modules");
    }
}
