package dev.redshank.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.ScopedKeyspace;
import dev.redshank.store.Value;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EntrySizeTest {

    /** Memory per key rests on these sizes, which are those of release 0.2.4. */
    @ParameterizedTest
    @CsvSource({
        "0, 0, false, 8",
        "16, 32, false, 56",
        "16, 32, true, 64",
        "16, 4096, false, 4120",
        "16, 4097, false, 40",
        "65534, 1, false, 65543",
        "65535, 1, false, 65548"
    })
    void aStringTakesEightBytesBesideItsKeyExpiryAndValue(
            int keyBytes, int valueBytes, boolean expires, long expected) {
        try (ScopedKeyspace store = new ScopedKeyspace()) {
            Slice key = store.bytes("k".repeat(keyBytes));
            Slice bytes = store.bytes("v".repeat(valueBytes));
            Value value = store.keyspace.database(0).setString(key, null, bytes, expires ? 1 : Database.NO_EXPIRY);

            long entry = value.key().address() - Entry.keyOffset(keyBytes);
            assertThat(Entry.bytes(entry)).isEqualTo(expected);
            assertThat(value.payload().sameBytes(bytes)).isTrue();
        }
    }
}
