package dev.redshank.type.set;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.LoadedListpack;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.store.Keyspace;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.Value;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

final class SetCodec implements ValueCodec {
    private static final int MEMBERS = 2;
    private static final int INTSET = 11;
    private static final int LISTPACK = 20;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        return switch (SetValue.Encoding.of(value)) {
            case INTSET -> INTSET;
            case LISTPACK -> version == RdbVersion.REDIS_10 ? MEMBERS : LISTPACK;
            case HASHTABLE -> MEMBERS;
        };
    }

    @Override
    public void write(Value value, RdbOutput out) {
        if (typeByte(value, out.version()) != MEMBERS) {
            out.string(value.payload());
            return;
        }
        Scratch scratch = value.storage().scratch();
        int mark = scratch.mark();
        SetValue set = new SetValue(value);
        out.length(set.size());
        if (value.isStructured()) {
            out.add(new SetWriter(value, out));
        } else {
            set.forEach(out::string);
        }
        scratch.releaseTo(mark);
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return typeByte == MEMBERS || typeByte == INTSET || typeByte == LISTPACK;
    }

    @Override
    public @Nullable Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        SetValue set = switch (typeByte) {
            case INTSET -> readIntset(in.string(), keyspace, key);
            case LISTPACK -> readListpack(in.string(), keyspace, key);
            default -> readMembers(in, SetValue.create(keyspace.detached(key, SetType.DEFINITION, 0)));
        };
        return set.size() == 0 ? null : set.value();
    }

    private static SetValue readMembers(RdbInput in, SetValue set) throws IOException {
        int count = in.count();
        for (int i = 0; i < count; i++) {
            add(set, in.string());
            set.expect(count);
        }
        return set;
    }

    private static SetValue readIntset(Slice bytes, Keyspace keyspace, Slice key) throws CorruptDataException {
        if (!Intset.isValid(bytes)) {
            throw new CorruptDataException("an intset is damaged, out of order or repeats a member");
        }
        SetValue set = new SetValue(keyspace.detached(key, SetType.DEFINITION, bytes.length()));
        set.value().payload().put(0, bytes);
        set.expect(set.size());
        return set;
    }

    private static SetValue readListpack(Slice bytes, Keyspace keyspace, Slice key) throws IOException {
        LoadedListpack pack = new LoadedListpack(bytes, keyspace.storage().scratch());
        StoreSettings settings = keyspace.storage().settings();
        if (pack.isUsable(1, settings.setMaxListpackEntries.get(), settings.setMaxListpackValue.get())) {
            return new SetValue(pack.toValue(keyspace, key, SetType.DEFINITION));
        }
        SetValue set = SetValue.create(keyspace.detached(key, SetType.DEFINITION, 0));
        pack.forEach(member -> add(set, member));
        return set;
    }

    private static void add(SetValue set, Slice member) throws CorruptDataException {
        if (!set.add(member)) {
            throw new CorruptDataException("a set repeats a member");
        }
    }
}
