package dev.redshank.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.config.Config;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.CheckingAllocator;
import dev.redshank.platform.Clock;
import dev.redshank.store.Keyspace;
import dev.redshank.store.KeyspaceListener;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.Value;
import dev.redshank.type.builtin.BuiltInTypes;
import dev.redshank.type.zset.SortedSetValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SortedSetCodecTest {
    private final CheckingAllocator allocator = new CheckingAllocator();
    private final Keyspace keyspace = new Keyspace(
            OffHeapStorage.of(
                    BuiltInTypes.ALL,
                    allocator,
                    new StoreSettings(new Config()),
                    new Clock(() -> 0, () -> 0),
                    new SplittableRandom(1)),
            false,
            KeyspaceListener.NONE,
            _ -> {});

    /** Each holds b with the score 2.5 and then, out of order, a with the score 1. */
    static List<String> encodings() {
        return List.of(
                "03 02 0162 03322e35 0161 0131",
                "05 02 0162 0000000000000440 0161 000000000000f03f",
                "0c 18 18000000 15000000 0400 000162 0303322e35 050161 03f2 ff",
                "11 14 14000000 0400 816202 83322e3504 816102 0101 ff");
    }

    @AfterEach
    void nothingLeaks() {
        keyspace.releaseTo(keyspace.reclaimer());
        keyspace.reclaimer().drain();
        allocator.checkAllFreed();
    }

    @ParameterizedTest
    @MethodSource("encodings")
    void readsEveryEncodingAndPutsItInOrder(String hex) throws IOException {
        assertThat(read(bytes(hex))).containsExactly(Map.entry("a", 1.0), Map.entry("b", 2.5));
    }

    @Test
    void readsTheInfinitiesOfTheOldestEncoding() throws IOException {
        assertThat(read(bytes("03 02 0161 fe 0162 ff")))
                .containsExactly(Map.entry("b", Double.NEGATIVE_INFINITY), Map.entry("a", Double.POSITIVE_INFINITY));
    }

    @ParameterizedTest
    @CsvSource({
        "03 01 0161 fd, not a number",
        "03 01 0161 0178, not a number",
        "05 01 0161 000000000000f87f, not a number",
        "11 0f 0f000000 0200 816102 836e616e04 ff, not a number",
        "03 02 0161 0131 0161 0132, twice",
        "11 10 10000000 0400 0701 0101 813702 0201 ff, twice",
        "11 0a 0a000000 0100 816102 ff, malformed",
        "11 0a 0b000000 0200 816102 ff, malformed",
        "11 07 07000000 0000 ff, empty",
        "05 807fffffff 0161 000000000000f03f, ends in the middle"
    })
    void namesWhatIsWrong(String hex, String cause) {
        assertThatThrownBy(() -> read(bytes(hex)))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @MethodSource("encodings")
    void damagedBytesAreRefusedOrMakeASoundSet(String hex) {
        SplittableRandom random = new SplittableRandom(1);
        int refused = 0;
        for (int i = 0; i < 1000; i++) {
            byte[] damaged = bytes(hex);
            damaged[random.nextInt(1, damaged.length)] = (byte) random.nextInt();
            try {
                assertThat(read(damaged).stream().map(Map.Entry::getValue).toList())
                        .isSorted()
                        .doesNotContain(Double.NaN);
            } catch (IOException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1, 999);
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }

    private List<Map.Entry<String, Double>> read(byte[] record) throws IOException {
        long scope = keyspace.openScope();
        try (Buffer payload = new Buffer(allocator)) {
            Dump.appendFooter(payload.append(record), RdbVersion.REDIS_10, 0);
            Value value = Dump.read(
                    payload::contents, keyspace, keyspace.storage().scratch().copy("key"), 1 << 20);
            List<Map.Entry<String, Double>> pairs = new ArrayList<>();
            new SortedSetValue(value).forEach((member, score) -> pairs.add(Map.entry(member.toString(), score)));
            return pairs;
        } finally {
            keyspace.closeScope(scope);
        }
    }
}
