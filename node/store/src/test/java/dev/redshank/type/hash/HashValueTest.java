package dev.redshank.type.hash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Value;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HashValueTest {
    private record Field(String value, long expiresAt) {}

    private final Map<String, Field> model = new HashMap<>();

    @ParameterizedTest
    @CsvSource({"1, 10, 0", "2, 700, 0", "3, 40, 30", "4, 6000, 30", "5, 6000, 1"})
    void agreesWithAMapUnderRandomChanges(long seed, int variety, int expiryPercent) {
        try (CheckedKeyspace store = new CheckedKeyspace(seed)) {
            for (int step = 1; step <= 12_000; step++) {
                store.inScope(() -> change(store, variety, expiryPercent));
                if (step % 1000 == 0) {
                    store.pass(store.random.nextInt(400));
                    model.values()
                            .removeIf(field ->
                                    field.expiresAt() != Database.NO_EXPIRY && field.expiresAt() < store.nowMs());
                    store.inScope(() -> checkAndExpire(store));
                }
            }
        }
    }

    private void change(CheckedKeyspace store, int variety, int expiryPercent) {
        Value found = store.database().lookupForWrite(store.bytes("key"));
        HashValue hash = found == null
                ? HashValue.create(store.database().create(store.bytes("key"), HashType.DEFINITION, 0))
                : new HashValue(found);
        int number = store.random.nextInt(variety);
        String name = number % 2 == 0 ? "f" + number : Integer.toString(number);
        Slice field = store.bytes(name);
        Field old = model.get(name);
        boolean huge = expiryPercent > 0 && store.random.nextInt(50) == 0;
        String value = "7".repeat(store.random.nextInt(huge ? 6000 : 30));
        int choice = store.random.nextInt(4);
        if (old != null && store.random.nextInt(100) < expiryPercent) {
            long time = choice == 0 ? Database.NO_EXPIRY : store.nowMs() + store.random.nextInt(1000);
            hash.setExpiry(field, time);
            model.put(name, new Field(old.value(), time));
        } else if (choice == 0) {
            assertThat(hash.remove(field)).isEqualTo(model.remove(name) != null);
        } else if (choice == 1) {
            assertThat(hash.set(field, store.bytes(value))).isEqualTo(old == null);
            model.put(name, new Field(value, Database.NO_EXPIRY));
        } else {
            assertThat(hash.update(field, store.bytes(value))).isEqualTo(old == null);
            model.put(name, new Field(value, old == null ? Database.NO_EXPIRY : old.expiresAt()));
        }
    }

    private void checkAndExpire(CheckedKeyspace store) {
        Database database = store.database();
        Value value = Objects.requireNonNull(database.lookupNoTouchNoStats(store.bytes("key")));
        store.keyspace.setExpiryMode(ExpiryMode.HIDE);
        assertHoldsModel(FieldExpiry.open(database, store.keyspace.copy(value, store.bytes("copy"))));

        store.keyspace.setExpiryMode(ExpiryMode.DELETE);
        while (value != null && FieldExpiry.hasDueFields(database, value)) {
            assertThat(new HashRepresentation().expireFields(database, value))
                    .isBetween(1, FieldExpiry.MAX_FIELDS_PER_STEP);
            value = database.lookupNoTouchNoStats(store.bytes("key"));
        }
        assertHoldsModel(value == null ? null : new HashValue(value));
        boolean timed = model.values().stream().anyMatch(field -> field.expiresAt() != Database.NO_EXPIRY);
        assertThat(database.keysWithExpiringFields()).isEqualTo(timed ? 1 : 0);
    }

    private void assertHoldsModel(@Nullable HashValue hash) {
        Map<String, Field> contents = new HashMap<>();
        if (hash != null) {
            hash.forEach(() ->
                    contents.put(hash.field().toString(), new Field(hash.value().toString(), hash.expiresAt())));
            assertThat(hash.size()).isEqualTo(model.size());
        }
        assertThat(contents).isEqualTo(model);
    }
}
