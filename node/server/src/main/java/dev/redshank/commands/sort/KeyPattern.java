package dev.redshank.commands.sort;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Value;
import dev.redshank.type.hash.FieldExpiry;
import dev.redshank.type.hash.HashType;
import dev.redshank.type.hash.HashValue;
import dev.redshank.type.string.StringType;
import org.jspecify.annotations.Nullable;

/** A pattern of BY or GET. Its first star stands for the element, {@code ->field} reads a hash, and # is the element. */
final class KeyPattern {
    private final Slice pattern;
    private final int star;
    private final int keyEnd;

    KeyPattern(Slice pattern) {
        this.pattern = pattern;
        this.star = pattern.indexOf('*', 0);
        this.keyEnd = keyEnd(pattern, star);
    }

    boolean namesKeys() {
        return star >= 0;
    }

    /**
     * The value that the pattern names for an element, valid until the scope closes. It is null if the key or field is
     * missing, or the key has another type.
     */
    @Nullable
    Slice lookUp(Database database, Slice element) {
        if (!namesKeys()) {
            return pattern.is("#") ? element : null;
        }
        Value value = database.lookupForRead(
                keyFor(element, database.keyspace().storage().scratch()));
        boolean wantsField = keyEnd < pattern.length();
        if (value == null || !value.is(wantsField ? HashType.DEFINITION : StringType.DEFINITION)) {
            return null;
        }
        return wantsField ? field(database, value) : value.payload();
    }

    private Slice keyFor(Slice element, Scratch scratch) {
        Slice key = scratch.allocate(keyEnd - 1 + element.length());
        key.put(0, pattern.part(0, star));
        key.put(star, element);
        key.put(star + element.length(), pattern.part(star + 1, keyEnd - star - 1));
        return key;
    }

    private @Nullable Slice field(Database database, Value value) {
        Slice field = pattern.part(keyEnd + 2, pattern.length() - keyEnd - 2);
        // An expired field is deleted and not just hidden, because a replica that repeats a SORT with STORE would still
        // see it.
        if (database.keyspace().expiryMode() == ExpiryMode.DELETE
                && FieldExpiry.hasDueFields(database, value)
                && !FieldExpiry.deleteIfDue(database, value, field)) {
            return null;
        }
        HashValue hash = FieldExpiry.open(database, value);
        return hash == null ? null : hash.get(field);
    }

    /** Where the key's part of the pattern ends: at the first arrow after the star that has a field after it. */
    private static int keyEnd(Slice pattern, int star) {
        for (int i = star + 1; i < pattern.length() - 2; i++) {
            if (pattern.get(i) == '-' && pattern.get(i + 1) == '>') {
                return i;
            }
        }
        return pattern.length();
    }
}
