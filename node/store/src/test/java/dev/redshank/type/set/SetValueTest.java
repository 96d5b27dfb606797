package dev.redshank.type.set;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Slice;
import dev.redshank.type.hash.CheckedKeyspace;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetValueTest {
    @ParameterizedTest
    @CsvSource({"1, 100, 0, intset", "2, 100, 2, listpack", "3, 900, 0, hashtable", "4, 8000, 50, hashtable"})
    void agreesWithASetUnderRandomChanges(long seed, int variety, int wordPercent, String finalEncoding) {
        try (CheckedKeyspace store = new CheckedKeyspace(seed)) {
            store.inScope(() -> {
                SetValue set = SetValue.create(store.database().create(store.bytes("key"), SetType.DEFINITION, 0));
                Set<String> model = new HashSet<>();
                for (int step = 0; step < 10_000; step++) {
                    int number = store.random.nextInt(variety);
                    // The integers get wider as the test goes on.
                    long scale = 1L << (number % 10 == 0 ? step / 4000 * 20 : 0);
                    String member = number % 100 < wordPercent ? "w" + number : "" + (number - variety / 2) * scale;
                    change(store, set, model, member);
                }
                assertThat(set.value().encoding()).isEqualTo(finalEncoding);
                Set<String> copied = new HashSet<>();
                new SetValue(store.keyspace.copy(set.value(), store.bytes("copy")))
                        .forEach(member -> copied.add(member.toString()));
                assertThat(copied).isEqualTo(model);
            });
        }
    }

    @ParameterizedTest
    @CsvSource({"'', 100, 10", "'', 100, 60", "m, 100, -50", "m, 100, 10", "m, 3000, 700", "m, 3000, -3000"})
    void picksEachMemberAboutEquallyOften(String prefix, int size, int count) {
        int expected = 100;
        Map<String, Integer> picks = new HashMap<>();
        int rounds = size * expected / Math.abs(count);
        try (CheckedKeyspace store = new CheckedKeyspace(1)) {
            store.inScope(() -> {
                SetValue set = SetValue.create(store.keyspace.detached(store.bytes("key"), SetType.DEFINITION, 0));
                IntStream.range(0, size).forEach(i -> set.add(store.bytes(prefix + i)));
                for (int i = 0; i < rounds; i++) {
                    set.sample(count, member -> picks.merge(member.toString(), 1, Integer::sum));
                }
            });
        }
        double chiSquared = picks.values().stream()
                .mapToDouble(seen -> Math.pow(seen - (double) expected, 2) / expected)
                .sum();
        assertThat(picks).hasSize(size);
        assertThat(chiSquared).isLessThan(size + 6 * Math.sqrt(2.0 * size));
    }

    private static void change(CheckedKeyspace store, SetValue set, Set<String> model, String member) {
        Slice bytes = store.bytes(member);
        assertThat(set.contains(bytes)).isEqualTo(model.contains(member));
        int choice = store.random.nextInt(20);
        if (choice == 0 && !model.isEmpty()) {
            set.pop(popped -> assertThat(model.remove(popped.toString())).isTrue());
        } else if (choice < 5) {
            assertThat(set.remove(bytes)).isEqualTo(model.remove(member));
        } else {
            assertThat(set.add(bytes)).isEqualTo(model.add(member));
        }
        assertThat(set.size()).isEqualTo(model.size());
    }
}
