package dev.redshank.type.set;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.ElementTable;
import dev.redshank.store.Sampling;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import dev.redshank.type.MemberListener;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A view of a set, which is an intset, a listpack or a table. A member that it hands out is valid until the next use of
 * this view. The view takes scratch memory, so it must not outlive the scope in which it is first used.
 */
public final class SetValue {
    /** The layouts of a set, named as OBJECT ENCODING names them. */
    public enum Encoding {
        INTSET,
        LISTPACK,
        HASHTABLE;

        public static Encoding of(Value set) {
            return set.isStructured() ? HASHTABLE : Intset.isIntset(set.payload()) ? INTSET : LISTPACK;
        }
    }

    private final Value value;
    private final Listpack pack;
    private final Slice member = new Slice();
    private @Nullable Slice digits;

    public SetValue(Value value) {
        this.value = value;
        this.pack = new Listpack(value, value.storage().scratch());
    }

    /** Makes a new value an empty set. */
    public static SetValue create(Value value) {
        Intset.clear(value);
        return new SetValue(value);
    }

    /** Makes a new value an empty set, in the encoding that suits this many members like the first. */
    public static SetValue create(Value value, Slice first, long members) {
        SetValue set = create(value);
        if (!Decimal.isLong(first) || members > set.maxMembers(Encoding.INTSET)) {
            set.pack.clear();
        }
        set.expect(members);
        return set;
    }

    public Value value() {
        return value;
    }

    public int size() {
        return switch (encoding()) {
            case INTSET -> Intset.size(value.payload());
            case LISTPACK -> pack.size();
            case HASHTABLE -> HashTable.size(table());
        };
    }

    public boolean contains(Slice wanted) {
        return find(wanted) >= 0;
    }

    /** Skips the packed forms if this many members are about to be added and are too many for them. */
    public void expect(long members) {
        Encoding encoding = encoding();
        if (encoding != Encoding.HASHTABLE && members > maxMembers(encoding)) {
            convert(Encoding.HASHTABLE);
        }
    }

    /** Adds a member, and returns whether it is new. The slice must not be a view of this set. */
    public boolean add(Slice added) {
        long place = find(added);
        if (place >= 0) {
            return false;
        }
        MemberListener.tell(value, added);
        Encoding needed = encodingWith(added);
        if (needed != encoding()) {
            convert(needed);
        }
        switch (needed) {
            case INTSET -> Intset.insert(value, (int) ~place, Decimal.toLong(added));
            case LISTPACK -> pack.append(added);
            case HASHTABLE -> ElementTable.add(value, added, 0);
        }
        return true;
    }

    public boolean remove(Slice removed) {
        long place = find(removed);
        if (place >= 0) {
            removeAt(place, removed);
        }
        return place >= 0;
    }

    /** Shows the visitor a random member, and then removes it. The set must not be empty. */
    public void pop(Consumer<Slice> visitor) {
        long place = randomPlace();
        Slice popped = memberAt(place);
        visitor.accept(popped);
        removeAt(place, popped);
    }

    /** A random member. The set must not be empty. */
    public Slice random() {
        return memberAt(randomPlace());
    }

    /** See {@link Sampling#pick}. */
    public void sample(long count, Consumer<Slice> visitor) {
        Sampling.pick(new Members(), count, value.storage(), place -> visitor.accept(memberAt(place)));
    }

    /** Visits every member. The visitor must not change this set. */
    public void forEach(Consumer<Slice> visitor) {
        new Members().forEachPlace(place -> visitor.accept(memberAt(place)));
    }

    /** Visits about this many members, or all of a packed set, and returns the next cursor, or 0 at the end. */
    public long scan(long cursor, long count, Consumer<Slice> visitor) {
        if (value.isStructured()) {
            return ElementTable.scan(value, cursor, count, entry -> visitor.accept(Entry.key(entry, member)));
        }
        forEach(visitor);
        return 0;
    }

    private Encoding encoding() {
        return Encoding.of(value);
    }

    private long table() {
        return ElementTable.of(value);
    }

    /**
     * The member's place: an index in an intset, an offset in a listpack or an entry's address. It is negative if the
     * member is absent.
     */
    private long find(Slice wanted) {
        return switch (encoding()) {
            case INTSET -> Decimal.isLong(wanted) ? Intset.search(value.payload(), Decimal.toLong(wanted)) : -1;
            case LISTPACK -> pack.find(pack.first(), wanted, 1);
            case HASHTABLE -> {
                long entry = HashTable.find(table(), wanted);
                yield entry == 0 ? -1 : entry;
            }
        };
    }

    private long randomPlace() {
        RandomGenerator random = value.storage().random();
        return switch (encoding()) {
            case INTSET -> random.nextInt(size());
            case LISTPACK -> pack.seek(random.nextInt(size()));
            case HASHTABLE -> HashTable.random(table(), random);
        };
    }

    private Slice memberAt(long place) {
        return switch (encoding()) {
            case INTSET -> spell(Intset.get(value.payload(), (int) place));
            case LISTPACK -> pack.get((int) place);
            case HASHTABLE -> Entry.key(place, member);
        };
    }

    private void removeAt(long place, Slice removed) {
        MemberListener.tell(value, removed);
        switch (encoding()) {
            case INTSET -> Intset.delete(value, (int) place);
            case LISTPACK -> pack.delete((int) place, 1);
            case HASHTABLE -> ElementTable.remove(value, removed.hash(), place);
        }
    }

    private Slice spell(long number) {
        if (digits == null) {
            digits = value.storage().scratch().allocate(Decimal.MAX_LENGTH);
        }
        Decimal.write(number, member.view(digits, 0, Decimal.length(number)));
        return member;
    }

    private long maxMembers(Encoding packed) {
        StoreSettings settings = value.storage().settings();
        return packed == Encoding.INTSET
                ? Math.min(settings.setMaxIntsetEntries.get(), Intset.MAX_ENTRIES)
                : settings.setMaxListpackEntries.get();
    }

    private Encoding encodingWith(Slice added) {
        Encoding encoding = encoding();
        if (encoding == Encoding.HASHTABLE) {
            return encoding;
        }
        if (encoding == Encoding.INTSET && Decimal.isLong(added)) {
            return size() < maxMembers(encoding) ? encoding : Encoding.HASHTABLE;
        }
        int longest = Math.max(added.length(), encoding == Encoding.INTSET ? longestInteger() : 0);
        boolean fits = size() < maxMembers(Encoding.LISTPACK)
                && longest <= value.storage().settings().setMaxListpackValue.get()
                && (long) value.payload().length() + added.length() < ElementTable.MAX_PACKED_BYTES;
        return fits ? Encoding.LISTPACK : Encoding.HASHTABLE;
    }

    private int longestInteger() {
        Slice set = value.payload();
        return size() == 0
                ? 0
                : Math.max(Decimal.length(Intset.get(set, 0)), Decimal.length(Intset.get(set, size() - 1)));
    }

    private void convert(Encoding target) {
        Scratch scratch = value.storage().scratch();
        Slice old = scratch.copy(value.payload());
        Consumer<Slice> adder;
        if (target == Encoding.LISTPACK) {
            adder = pack.clear()::append;
        } else {
            ElementTable.create(value, HashTable.BYTES);
            adder = each -> ElementTable.add(value, each, 0);
        }
        if (Intset.isIntset(old)) {
            for (int i = 0; i < Intset.size(old); i++) {
                adder.accept(spell(Intset.get(old, i)));
            }
        } else {
            Listpack members = Listpack.reading(old, scratch);
            for (int at = members.first(); at != Listpack.NONE; at = members.next(at)) {
                adder.accept(members.get(at));
            }
        }
    }

    private final class Members implements Sampling.Population {
        @Override
        public int size() {
            return SetValue.this.size();
        }

        @Override
        public void forEachPlace(LongConsumer visitor) {
            switch (encoding()) {
                case INTSET -> LongStream.range(0, size()).forEach(visitor);
                case LISTPACK -> {
                    for (int at = pack.first(); at != Listpack.NONE; at = pack.next(at)) {
                        visitor.accept(at);
                    }
                }
                case HASHTABLE -> ElementTable.forEach(value, visitor);
            }
        }

        @Override
        public boolean hasRandomAccess() {
            return encoding() != Encoding.LISTPACK;
        }

        @Override
        public long randomPlace() {
            return SetValue.this.randomPlace();
        }
    }
}
