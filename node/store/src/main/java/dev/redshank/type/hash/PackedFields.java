package dev.redshank.type.hash;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.FieldNames;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;

/**
 * The fields of a small hash, in a listpack of fields and values in turn. One of the {@link FieldNames} is stored as
 * the complement of its number. A field that itself spells such a negative number is stored as text.
 */
public final class PackedFields {
    /** The most that a field grows by when it is stored as text and not as a number. */
    private static final int ESCAPE_BYTES = 4;

    private final Listpack pack;
    private final FieldNames names;

    PackedFields(Listpack pack, OffHeapStorage storage) {
        this.pack = pack;
        this.names = storage.fieldNames();
    }

    /** A small hash as a listpack that Redis can read, in scratch memory. */
    public static Slice toListpack(Value hash) {
        Scratch scratch = hash.storage().scratch();
        Listpack source = Listpack.reading(hash.payload(), scratch);
        PackedFields fields = new PackedFields(source, hash.storage());
        Listpack target =
                Listpack.temporary(hash.payload().length() + source.size() / 2 * FieldNames.MAX_LENGTH, scratch);
        Slice name = new Slice();
        for (int at = source.first(); at != Listpack.NONE; at = source.next(source.next(at))) {
            target.append(fields.name(at, name));
            target.appendRange(source, source.next(at), 1);
        }
        return target.bytes();
    }

    /** Fills a new value with the hash in a valid listpack of distinct fields and their values. */
    public static Value fromListpack(Listpack source, Value hash) {
        Scratch scratch = hash.storage().scratch();
        Listpack target = Listpack.temporary(source.bytes().length() + source.size() / 2 * ESCAPE_BYTES, scratch);
        PackedFields fields = new PackedFields(target, hash.storage());
        for (int at = source.first(); at != Listpack.NONE; at = source.next(source.next(at))) {
            fields.append(source.get(at));
            target.appendRange(source, source.next(at), 1);
        }
        hash.resize(target.bytes().length()).put(0, target.bytes());
        return hash;
    }

    /**
     * The field's offset, or {@link Listpack#NONE}. A field with a number may still be stored as text, from before its
     * name became common.
     */
    int find(Slice field) {
        int number = names.find(field);
        if (number != FieldNames.NONE) {
            return pack.find(pack.first(), field, true, ~number, 2);
        }
        return looksShared(field) ? pack.find(pack.first(), field, false, 0, 2) : pack.find(pack.first(), field, 2);
    }

    /** The field at this offset, valid until the next use of the listpack or the given view. */
    Slice name(int at, Slice view) {
        return pack.isInteger(at) && isShared(pack.integer(at))
                ? names.name((int) ~pack.integer(at), view)
                : pack.get(at);
    }

    /** Appends a field. The caller must append its value next. */
    void append(Slice field) {
        int number = names.add(field);
        if (number != FieldNames.NONE) {
            pack.append(~number);
        } else if (looksShared(field)) {
            pack.appendAsText(field);
        } else {
            pack.append(field);
        }
    }

    private static boolean looksShared(Slice field) {
        return Decimal.isLong(field) && isShared(Decimal.toLong(field));
    }

    private static boolean isShared(long element) {
        return element < 0 && element >= -FieldNames.COUNT;
    }
}
