package dev.redshank.type.list;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.rdb.Ziplist;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.pack.ListpackFormat;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

final class ListCodec implements ValueCodec {
    private static final int STRINGS = 1;
    private static final int ZIPLIST = 10;
    private static final int ZIPLISTS = 14;
    private static final int NODES = 18;

    private static final int PLAIN_NODE = 1;
    private static final int PACKED_NODE = 2;

    /**
     * A larger element is written as a plain node, so that one of the greatest length still fits a reader's limit on
     * strings.
     */
    private static final int MAX_PACKED_BYTES = 128 * 1024;

    @Override
    public int typeByte(Value value, RdbVersion version) {
        return NODES;
    }

    @Override
    public void write(Value value, RdbOutput out) {
        Scratch scratch = value.storage().scratch();
        int mark = scratch.mark();
        ListValue list = new ListValue(value);
        out.length(list.packCount());
        if (value.isStructured()) {
            out.add(new ListWriter(value, out));
        } else {
            out.length(containerOf(list.pack(0)));
            out.string(bytesOf(list.pack(0)));
        }
        scratch.releaseTo(mark);
    }

    static int containerOf(Listpack pack) {
        return pack.bytes().length() > MAX_PACKED_BYTES && pack.size() == 1 ? PLAIN_NODE : PACKED_NODE;
    }

    static Slice bytesOf(Listpack pack) {
        return containerOf(pack) == PLAIN_NODE ? pack.get(pack.first()) : pack.bytes();
    }

    @Override
    public boolean reads(int typeByte, int version) {
        return typeByte == STRINGS || typeByte == ZIPLIST || typeByte == ZIPLISTS || typeByte == NODES;
    }

    @Override
    public @Nullable Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
        ListValue list = ListValue.detached(keyspace, key);
        Scratch scratch = keyspace.storage().scratch();
        for (int parts = typeByte == ZIPLIST ? 1 : in.count(); parts > 0; parts--) {
            int mark = scratch.mark();
            switch (typeByte) {
                case STRINGS -> list.push(End.RIGHT, in.string());
                case NODES -> readNode(in, list, scratch);
                default -> Ziplist.forEach(in.string(), scratch, element -> list.push(End.RIGHT, element));
            }
            scratch.releaseTo(mark);
        }
        return list.size() == 0 ? null : list.value();
    }

    private static void readNode(RdbInput in, ListValue list, Scratch scratch) throws IOException {
        long container = in.length();
        if (container != PLAIN_NODE && container != PACKED_NODE) {
            throw new CorruptDataException("a list has a node of the unknown kind " + container);
        }
        Slice bytes = in.string();
        if (container == PLAIN_NODE) {
            list.push(End.RIGHT, bytes);
        } else if (ListpackFormat.isValid(bytes)) {
            list.pushAll(Listpack.reading(bytes, scratch));
        } else {
            throw new CorruptDataException("a list has a damaged listpack");
        }
    }
}
