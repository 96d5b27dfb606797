package dev.redshank.commands.string;

import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The conditions of SET and DELEX, on a string or on its digest. The names are the commands' options. */
enum Comparison {
    IFEQ,
    IFNE,
    IFDEQ,
    IFDNE;

    static final String SYNTAX = "IFEQ equal-value|IFNE unequal-value|IFDEQ equal-digest|IFDNE unequal-digest";

    private static final List<Comparison> ALL = List.of(values());

    static @Nullable Comparison named(Slice word) {
        for (int i = 0; i < ALL.size(); i++) {
            if (word.is(ALL.get(i).name())) {
                return ALL.get(i);
            }
        }
        return null;
    }

    /** A missing key is equal to nothing. */
    boolean holds(@Nullable Value string, Slice operand) {
        boolean byValue = this == IFEQ || this == IFNE;
        boolean equal = string != null
                && (byValue ? string.payload().sameBytes(operand) : Digests.matches(string.payload(), operand));
        return equal == (this == IFEQ || this == IFDEQ);
    }
}
