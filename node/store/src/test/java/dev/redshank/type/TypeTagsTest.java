package dev.redshank.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.rdb.RdbVersion;
import dev.redshank.store.Database;
import dev.redshank.store.ScopedKeyspace;
import dev.redshank.store.Value;
import dev.redshank.store.ValueTypes;
import dev.redshank.store.table.Entry;
import dev.redshank.type.builtin.BuiltInTypes;
import dev.redshank.type.list.ListType;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypeTagsTest {

    @Test
    void everyTagSurvivesEveryReshapingOfItsEntry() {
        List<TypeDefinition> types =
                IntStream.range(0, Entry.TYPE_TAGS).mapToObj(StackType::withTag).toList();
        assertThat(types).hasSizeGreaterThanOrEqualTo(16);
        try (ScopedKeyspace store = new ScopedKeyspace(new ValueTypes(types))) {
            Database database = store.keyspace.database(0);
            for (TypeDefinition type : types) {
                Value value = database.create(store.bytes("key"), type, 3);
                assertHolds(value, type, 3);
                // An entry holds up to 4096 bytes itself, and more in a block of their own.
                for (int length : new int[] {4096, 0, 4097, 100_000, 4096, 7}) {
                    value.resize(length);
                    assertHolds(value, type, length);
                    value.setExpiry(value.expires() ? Database.NO_EXPIRY : Long.MAX_VALUE);
                    assertHolds(value, type, length);
                }
                database.detach(value, store.bytes(type.name()));
                database.install(value);
                assertHolds(database.lookupForRead(store.bytes(type.name()), type), type, 7);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, Entry.TYPE_TAGS})
    void aTagThatDoesNotFitIsRefused(int tag) {
        assertThatThrownBy(() -> new ValueTypes(List.of(StackType.withTag(tag))))
                .hasMessageContaining("has the tag " + tag + ", and an entry holds only tags from 0 to 63");
    }

    @Test
    void aTagThatIsUsedTwiceIsRefused() {
        assertThatThrownBy(() -> new ValueTypes(List.of(ListType.DEFINITION, StackType.withTag(1))))
                .hasMessage("the types list and stack1 both have the tag 1");
    }

    @Test
    void aNameThatIsUsedTwiceIsRefused() {
        TypeDefinition stack = StackType.DEFINITION;
        TypeDefinition namesake = new TypeDefinition(9, "list", stack.representation(), stack.codec(), stack.slicers());
        assertThatThrownBy(() -> new ValueTypes(List.of(ListType.DEFINITION, namesake)))
                .hasMessage("two types have the name list");
    }

    @Test
    void noTwoBuiltInTypesReadOneRdbTypeByte() {
        for (RdbVersion version : RdbVersion.values()) {
            assertThat(BuiltInTypes.ALL.all().stream().flatMap(type -> typeBytes((TypeDefinition) type, version)))
                    .isNotEmpty()
                    .doesNotHaveDuplicates();
        }
    }

    private static Stream<Integer> typeBytes(TypeDefinition type, RdbVersion version) {
        return IntStream.range(0, 256)
                .filter(typeByte -> type.codec().reads(typeByte, version.number()))
                .boxed();
    }

    private static void assertHolds(Value value, TypeDefinition type, int length) {
        assertThat(value.type()).isSameAs(type);
        assertThat(value.payload().length()).isEqualTo(length);
        assertThat(value.isStructured() || value.hasExpiringFields()).isFalse();
    }
}
