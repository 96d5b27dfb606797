package dev.redshank.feature.slotmigration.copy;

import dev.redshank.store.Value;

/** A long string. Writes to strings do not say where they land, so any of them makes the copy start over. */
final class StringCopy extends LargeCopy {
    private int sentBytes;

    StringCopy(CommandQueue out) {
        super(out, 1, 1);
    }

    @Override
    boolean canRepair() {
        return false;
    }

    @Override
    void repair(Value value) {
        throw new IllegalStateException("a string is sent again, not repaired");
    }

    @Override
    void copy(Value value, int elements) {
        int bytes = Math.min(elements, value.payload().length() - sentBytes);
        out.start("APPEND", value.key())
                .add(value.payload().part(sentBytes, bytes))
                .end();
        sentBytes += bytes;
    }

    @Override
    boolean isComplete(Value value) {
        return sentBytes == value.payload().length();
    }
}
