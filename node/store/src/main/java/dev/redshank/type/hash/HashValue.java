package dev.redshank.type.hash;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.ElementTable;
import dev.redshank.store.Sampling;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import dev.redshank.type.MemberListener;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A view of a hash: {@link PackedFields}, or a {@link FieldTable} once it is large or a field has had an expiry.
 * Reading selects a field, which {@link #field}, {@link #value} and {@link #expiresAt} then describe. A slice is valid
 * until the next use of the view, which must not outlive the scope in which it is first used.
 */
public final class HashValue {
    private final Value hash;
    private final long hiddenBefore;
    private final Listpack pack;
    private final PackedFields packed;
    private final Slice bytes = new Slice();

    /** The offset of a field in the listpack, or the address of its entry. */
    private long selected;

    /** A view that shows every field, even an expired one. Commands get their views from {@link FieldExpiry}. */
    public HashValue(Value hash) {
        this(hash, Long.MIN_VALUE);
    }

    /** A view whose reads skip the fields that expire before this time. Its writes see all fields. */
    HashValue(Value hash, long hiddenBefore) {
        this.hash = hash;
        this.hiddenBefore = hiddenBefore;
        this.pack = new Listpack(hash, hash.storage().scratch());
        this.packed = new PackedFields(pack, hash.storage());
    }

    /** Makes a new value an empty hash. */
    public static HashValue create(Value hash) {
        HashValue view = new HashValue(hash);
        view.pack.clear();
        return view;
    }

    public Value owner() {
        return hash;
    }

    /** Whether no field is left, not even a hidden one. */
    public boolean isEmpty() {
        return storedFields() == 0;
    }

    public int size() {
        return storedFields() - (hash.hasExpiringFields() ? expiryHeap().countBefore(hiddenBefore) : 0);
    }

    /** Selects the field if the hash has it. */
    public boolean seek(Slice field) {
        if (!hash.isStructured()) {
            selected = packed.find(field);
            return selected != Listpack.NONE;
        }
        selected = FieldTable.find(hash, field);
        return selected != 0 && isShown(selected);
    }

    public @Nullable Slice get(Slice field) {
        return seek(field) ? value() : null;
    }

    public Slice field() {
        return hash.isStructured() ? Entry.key(selected, bytes) : packed.name((int) selected, bytes);
    }

    public Slice value() {
        return hash.isStructured() ? Entry.payload(selected, bytes) : pack.get(pack.next((int) selected));
    }

    /** The selected field's expiry time in Unix milliseconds, or {@link Database#NO_EXPIRY}. */
    public long expiresAt() {
        return hash.hasExpiringFields() ? expiryHeap().timeOf(selected) : Database.NO_EXPIRY;
    }

    /** The earliest expiry time of any field. The hash must have expiring fields. */
    public long earliestExpiry() {
        return expiryHeap().earliestTime();
    }

    /** Selects each field in turn. The visitor must not change this hash. */
    public void forEach(Runnable visitor) {
        new Fields().forEachPlace(selecting(visitor));
    }

    /** Selects about this many fields, or all of a packed hash, and returns the next cursor, or 0 at the end. */
    public long scan(long cursor, long count, Runnable visitor) {
        if (hash.isStructured()) {
            return ElementTable.scan(hash, cursor, count, ifShown(selecting(visitor)));
        }
        forEach(visitor);
        return 0;
    }

    /** See {@link Sampling#pick}. */
    public void sample(long count, Runnable visitor) {
        Sampling.pick(new Fields(), count, hash.storage(), selecting(visitor));
    }

    /** Skips the packed form if this many fields are about to be set and are too many for it. */
    public void expect(long fields) {
        if (fields > hash.storage().settings().hashMaxListpackEntries.get()) {
            unpack();
        }
    }

    /** Sets a field and drops its expiry. Returns whether it is new. The slices must not be views of this hash. */
    public boolean set(Slice field, Slice value) {
        boolean added = update(field, value);
        if (hash.hasExpiringFields()) {
            FieldTable.setExpiry(hash, field, selected, Database.NO_EXPIRY);
        }
        return added;
    }

    /** Like {@link #set}, but keeps the expiry. */
    public boolean update(Slice field, Slice value) {
        MemberListener.tell(hash, field);
        if (!hash.isStructured() && fitsPacked(field, value)) {
            int at = packed.find(field);
            if (at != Listpack.NONE) {
                pack.replace(pack.next(at), value);
                return false;
            }
            if (storedFields()
                    < hash.storage().settings().hashMaxListpackEntries.get()) {
                packed.append(field);
                pack.append(value);
                return true;
            }
        }
        unpack();
        long found = FieldTable.find(hash, field);
        selected = FieldTable.reserve(hash, field, found, value.length());
        value().put(0, value);
        return found == 0;
    }

    /** Sets the expiry of a field that the hash has. The time is not negative, or is {@link Database#NO_EXPIRY}. */
    public void setExpiry(Slice field, long expiresAt) {
        if (expiresAt != Database.NO_EXPIRY || hash.hasExpiringFields()) {
            MemberListener.tell(hash, field);
            unpack();
            FieldTable.setExpiry(hash, field, FieldTable.find(hash, field), expiresAt);
        }
    }

    public boolean remove(Slice field) {
        if (!seek(field)) {
            return false;
        }
        MemberListener.tell(hash, field);
        if (hash.isStructured()) {
            FieldTable.remove(hash, field.hash(), selected);
        } else {
            pack.delete((int) selected, 2);
        }
        return true;
    }

    private int storedFields() {
        return hash.isStructured() ? HashTable.size(ElementTable.of(hash)) : pack.size() / 2;
    }

    private FieldExpiryHeap expiryHeap() {
        return FieldTable.expiryHeap(hash);
    }

    private boolean fitsPacked(Slice field, Slice value) {
        return Math.max(field.length(), value.length())
                        <= hash.storage().settings().hashMaxListpackValue.get()
                && (long) pack.end() + field.length() + value.length() < ElementTable.MAX_PACKED_BYTES;
    }

    private void unpack() {
        if (hash.isStructured()) {
            return;
        }
        Scratch scratch = hash.storage().scratch();
        Slice old = PackedFields.toListpack(hash);
        Listpack fields = Listpack.reading(old, scratch);
        Listpack values = Listpack.reading(old, scratch);
        FieldTable.create(hash);
        for (int at = fields.first(); at != Listpack.NONE; at = fields.next(fields.next(at))) {
            update(fields.get(at), values.get(fields.next(at)));
        }
    }

    private boolean isShown(long entry) {
        return !Entry.isTimed(entry) || expiryHeap().timeOf(entry) >= hiddenBefore;
    }

    private LongConsumer ifShown(LongConsumer visitor) {
        return entry -> {
            if (isShown(entry)) {
                visitor.accept(entry);
            }
        };
    }

    private LongConsumer selecting(Runnable visitor) {
        return place -> {
            selected = place;
            visitor.run();
        };
    }

    private final class Fields implements Sampling.Population {
        @Override
        public int size() {
            return HashValue.this.size();
        }

        @Override
        public void forEachPlace(LongConsumer visitor) {
            if (hash.isStructured()) {
                ElementTable.forEach(hash, ifShown(visitor));
                return;
            }
            for (int at = pack.first(); at != Listpack.NONE; at = pack.next(pack.next(at))) {
                visitor.accept(at);
            }
        }

        @Override
        public boolean hasRandomAccess() {
            return hash.isStructured() && size() > storedFields() / 2;
        }

        @Override
        public long randomPlace() {
            long entry;
            do {
                entry = HashTable.random(ElementTable.of(hash), hash.storage().random());
            } while (!isShown(entry));
            return entry;
        }
    }
}
