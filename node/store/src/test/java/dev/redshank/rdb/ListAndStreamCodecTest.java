package dev.redshank.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.redshank.memory.Buffer;
import dev.redshank.store.ScopedKeyspace;
import dev.redshank.store.Value;
import dev.redshank.type.list.ListType;
import dev.redshank.type.list.ListValue;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.StreamCursor;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamType;
import dev.redshank.type.stream.StreamValue;
import dev.redshank.type.stream.Trim;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ListAndStreamCodecTest {
    /** Of "ab" and 5. */
    private static final String ZIPLIST = "11 11000000 0e000000 0200 00026162 04f6 ff";

    private static final String ID = "0000000000000007 0000000000000001";
    private static final String TIME = "e803000000000000";
    /** The entries 7-1 f=v, 7-2 f=w, which is deleted, and 8-0 g=5. */
    private static final String NODE = "10" + ID + "38 38000000 1600 0201 0101 0101 816602 0001"
            + "0201 0001 0001 817602 0401" + "0301 0001 0101 817702 0401" + "0001 0101 dfff02 0101 816702 0501 0601 ff";

    private static final String PENDING = "01" + ID + TIME + "03";
    private static final String ENTRIES = "01" + NODE + "02 0800";
    private static final String COUNTERS = "0701 0702 03";
    private static final String GROUP = "01 0167 0701";
    private static final String CONSUMER = "01 0163" + TIME;

    private static final String STREAM_1 = "0f" + ENTRIES + GROUP + PENDING + CONSUMER + "01" + ID;
    private static final String STREAM_2 = "13" + ENTRIES + COUNTERS + GROUP + "01" + PENDING + CONSUMER + "01" + ID;
    private static final String STREAM_3 =
            "15" + ENTRIES + COUNTERS + GROUP + "01" + PENDING + CONSUMER + "d007000000000000 01" + ID;

    private final ScopedKeyspace store = new ScopedKeyspace();

    @AfterEach
    void leaksNothing() {
        store.close();
    }

    static List<String> lists() {
        return List.of(
                "01 02 026162 c005",
                "0a" + ZIPLIST,
                "0e 02 0b 0b000000 0a000000 0000 ff" + ZIPLIST,
                "12 01 02 0d 0d000000 0200 82616203 0501 ff",
                "12 02 01 026162 02 09 09000000 ffff 0501 ff");
    }

    static List<String> streams() {
        return List.of(STREAM_1, STREAM_2, STREAM_3);
    }

    @ParameterizedTest
    @MethodSource("lists")
    void readsEveryFormOfList(String hex) throws IOException {
        assertThat(words(read(bytes(hex)))).containsExactly("ab", "5");
    }

    @ParameterizedTest
    @MethodSource("streams")
    void readsEveryFormOfStream(String hex) throws IOException {
        Value value = read(bytes(hex));
        assertThat(words(value)).containsExactly("7-1", "f", "v", "8-0", "g", "5");
        StreamValue stream = new StreamValue(value);
        assertThat(stream.entriesAdded()).isEqualTo(hex.equals(STREAM_1) ? 2 : 3);
        ConsumerGroup group = stream.groups().get(0);
        assertThat(group.entriesRead()).isEqualTo(1);
        assertThat(group.consumer(0).activeAt()).isEqualTo(hex.equals(STREAM_3) ? 2000 : 1000);
        assertThat(group.pendingFrom(StreamId.MIN, group.consumer(0)))
                .extracting(PendingEntry::id, PendingEntry::deliveredAt, PendingEntry::deliveries)
                .containsExactly(tuple(new StreamId(7, 1), 1000L, 3L));
    }

    @Test
    void writesTheFormOfStreamThatAVersionAllows() throws IOException {
        Value value = read(bytes(STREAM_3));
        assertThat(write(value, RdbVersion.REDIS_10)).isEqualTo(bytes(STREAM_2));
        assertThat(write(value, RdbVersion.REDIS_11)).isEqualTo(bytes(STREAM_3));
    }

    @Test
    void namesWhatIsWrongWithAStream() {
        String head = "0f" + ENTRIES + GROUP;
        Map.of(
                        "0f 02" + NODE + NODE,
                        "nodes out of order",
                        "0f 01" + NODE + "03",
                        "a length that is not",
                        "0f 01" + NODE + "02 0705",
                        "an entry after its last id",
                        "0f 01" + NODE.replace("0601 ff", "0501 ff"),
                        "a damaged node",
                        "0f 01 0100",
                        "an id of the wrong length",
                        "0f" + ENTRIES + "02 0167 0701 00 00 0167",
                        "two groups of one name",
                        head + "02" + (ID + TIME + "01").repeat(2),
                        "pending twice",
                        head + PENDING + "00",
                        "a pending entry with no consumer",
                        head + PENDING + CONSUMER + "02" + ID + ID,
                        "not pending for it",
                        head + "00 02 0163" + TIME + "00 0163",
                        "two consumers of one name")
                .forEach((hex, fault) -> assertThatThrownBy(() -> read(bytes(hex)))
                        .isInstanceOf(CorruptDataException.class)
                        .hasMessageContaining(fault));
    }

    @ParameterizedTest
    @MethodSource({"lists", "streams"})
    void damagedPayloadIsRefusedOrGivesAWorkingValue(String hex) {
        SplittableRandom random = new SplittableRandom(hex.hashCode());
        int refused = 0;
        for (int round = 0; round < 1500; round++) {
            byte[] payload = bytes(hex);
            for (int changes = random.nextInt(1, 3); changes > 0; changes--) {
                payload[random.nextInt(1, payload.length)] = (byte) random.nextInt(random.nextBoolean() ? 5 : 256);
            }
            long scope = store.keyspace.openScope();
            try {
                exercise(read(payload));
            } catch (IOException _) {
                refused++;
            }
            store.keyspace.closeScope(scope);
        }
        assertThat(refused).isBetween(100, 1490);
    }

    private void exercise(Value value) {
        List<String> words = words(value);
        assertThatCode(() -> assertThat(words(read(write(value, RdbVersion.REDIS_11))))
                        .isEqualTo(words))
                .doesNotThrowAnyException();
        if (value.is(StreamType.DEFINITION)) {
            StreamValue stream = new StreamValue(value);
            assertThat(stream.delete(stream.lastLiveId())).isEqualTo(!words.isEmpty());
            stream.trim(new Trim(0, StreamId.MIN, false, 0));
            assertThat(stream.nodeCount()).isZero();
        }
    }

    private Value read(byte[] records) throws IOException {
        try (Buffer payload = new Buffer(store.allocator)) {
            Dump.appendFooter(payload.append(records), RdbVersion.REDIS_11, 0);
            return Dump.read(payload::contents, store.keyspace, store.bytes("key"), 1 << 20);
        }
    }

    private byte[] write(Value value, RdbVersion version) {
        try (Buffer buffer = new Buffer(store.allocator)) {
            Dump.writeAs(version, value, buffer, false);
            return buffer.contents()
                    .part(0, buffer.length() - Dump.FOOTER_BYTES)
                    .toByteArray();
        }
    }

    private static List<String> words(Value value) {
        List<String> words = new ArrayList<>();
        if (value.is(ListType.DEFINITION)) {
            new ListValue(value).forEach(element -> words.add(element.toString()));
            return words;
        }
        StreamCursor cursor = new StreamValue(value).range(StreamId.MIN, StreamId.MAX, false);
        while (cursor.next()) {
            words.add(cursor.id().toString());
            cursor.forEachFieldAndValue(word -> words.add(word.toString()));
        }
        return words;
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }
}
