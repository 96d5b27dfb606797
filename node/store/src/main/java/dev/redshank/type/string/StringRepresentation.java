package dev.redshank.type.string;

import dev.redshank.memory.Decimal;
import dev.redshank.store.Representation;
import dev.redshank.store.Value;

/** A string has no structure: its payload is its bytes. */
final class StringRepresentation implements Representation {
    private static final int MAX_EMBSTR_BYTES = 44;

    /** Strings have only one layout here, so this gives the encoding that Redis would choose for the same bytes. */
    @Override
    public String encoding(Value value) {
        if (Decimal.isLong(value.payload())) {
            return "int";
        }
        return value.payload().length() <= MAX_EMBSTR_BYTES ? "embstr" : "raw";
    }
}
