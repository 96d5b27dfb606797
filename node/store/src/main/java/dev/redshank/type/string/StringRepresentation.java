package dev.redshank.type.string;

import dev.redshank.memory.Decimal;
import dev.redshank.store.Representation;
import dev.redshank.store.Value;

/** A string is its payload. */
final class StringRepresentation implements Representation {
    private static final int MAX_EMBSTR_BYTES = 44;

    /** Strings have one layout here, so this names the one that Redis would choose for the same bytes. */
    @Override
    public String encoding(Value value) {
        if (Decimal.isLong(value.payload())) {
            return "int";
        }
        return value.payload().length() <= MAX_EMBSTR_BYTES ? "embstr" : "raw";
    }
}
