package dev.redshank.rdb;

import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the codec for a value or a type byte, among the types of its keyspace. */
final class Codecs {
    private Codecs() {}

    static ValueCodec of(Value value) {
        return of(value.type());
    }

    static @Nullable ValueCodec find(int typeByte, RdbInput in, Keyspace keyspace) {
        List<ValueType> types = keyspace.storage().types().all();
        for (int i = 0; i < types.size(); i++) {
            ValueCodec codec = of(types.get(i));
            if (codec.reads(typeByte, in.version())) {
                return codec;
            }
        }
        return null;
    }

    private static ValueCodec of(ValueType type) {
        return ((RdbValueType) type).codec();
    }
}
