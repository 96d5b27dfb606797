package dev.redshank.type.hash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Slice;
import dev.redshank.store.FieldNames;
import dev.redshank.store.Value;
import dev.redshank.store.pack.Listpack;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PackedFieldsTest {
    private static final int OFTEN = 40;

    @Test
    void commonNamesTakeLessRoomAndHashesFromBeforeStillFindThem() {
        try (CheckedKeyspace store = new CheckedKeyspace(1)) {
            store.inScope(() -> {
                List<String> fields = List.of("first_name", "last_name", "created_at");
                List<HashValue> hashes = Stream.generate(() -> hashOf(store, fields))
                        .limit(OFTEN)
                        .toList();

                assertThat(hashes.getLast().owner().payload().length())
                        .isEqualTo(hashes.getFirst().owner().payload().length() - 26);
                hashes.forEach(hash -> assertHolds(store, hash, fields));
                assertThat(hashes.getFirst().update(store.bytes("last_name"), store.bytes("new")))
                        .isFalse();
            });
        }
    }

    @Test
    void noNumberIsTakenForANameEvenWhenTheTableOverflows() {
        try (CheckedKeyspace store = new CheckedKeyspace(1)) {
            FieldNames names = store.keyspace.storage().fieldNames();
            for (int i = 0; i < FieldNames.COUNT + 500; i++) {
                String name = "name" + i;
                store.inScope(() -> {
                    Slice bytes = store.bytes(name);
                    IntStream.range(0, OFTEN).forEach(_ -> names.add(bytes));
                    int number = names.find(bytes);
                    List<String> fields = List.of(name, "" + ~number, "" + (~number - 1), "-4097");
                    List<String> different = fields.stream().distinct().toList();
                    HashValue hash = hashOf(store, different);
                    assertHolds(store, hash, different);

                    Listpack plain = Listpack.reading(
                            PackedFields.toListpack(hash.owner()),
                            store.keyspace.storage().scratch());
                    assertThat(plain.get(plain.first())).hasToString(name);
                    assertThat(plain.isInteger(plain.seek(2))).isTrue();
                    assertHolds(store, new HashValue(PackedFields.fromListpack(plain, newValue(store))), different);
                });
            }
        }
    }

    private static Value newValue(CheckedKeyspace store) {
        return store.keyspace.detached(store.bytes("key"), HashType.DEFINITION, 0);
    }

    private static HashValue hashOf(CheckedKeyspace store, List<String> fields) {
        HashValue hash = HashValue.create(newValue(store));
        fields.forEach(field -> hash.set(store.bytes(field), store.bytes("of " + field)));
        return hash;
    }

    private static void assertHolds(CheckedKeyspace store, HashValue hash, List<String> fields) {
        List<String> listed = new ArrayList<>();
        hash.forEach(() -> listed.add(hash.field().toString()));
        assertThat(listed).isEqualTo(fields);
        fields.forEach(field -> assertThat(hash.get(store.bytes(field))).hasToString("of " + field));
    }
}
