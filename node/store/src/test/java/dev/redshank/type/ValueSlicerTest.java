package dev.redshank.type;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.ScopedKeyspace;
import dev.redshank.store.Value;
import dev.redshank.type.hash.HashType;
import dev.redshank.type.hash.HashValue;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListValue;
import dev.redshank.type.string.StringListener;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValueSlicerTest {

    private static final int LONG_ELEMENT_BYTES = 100_000;

    private final ScopedKeyspace store = new ScopedKeyspace();
    private final Slice key = store.bytes("key");
    private final RecordedCommands commands = new RecordedCommands();

    @AfterEach
    void nothingLeaks() {
        store.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRunOfLongElementsAmongShortOnesMakesNoLongCommand(boolean inSlices) {
        List<String> elements = IntStream.range(0, 50_000)
                .mapToObj(i -> i / 20 == 1234 ? "x".repeat(LONG_ELEMENT_BYTES) + i : "e" + i)
                .toList();
        ListValue list = ListValue.detached(store.keyspace, key);
        elements.forEach(element -> list.push(End.RIGHT, store.bytes(element)));

        send(list.value(), inSlices);

        assertThat(commands.argumentsOf("RPUSH").equals(elements)).isTrue();
        assertThat(commands.all)
                .map(command -> String.join("", command).length())
                .allMatch(bytes -> bytes < ValueSlicer.BATCH_BYTES + LONG_ELEMENT_BYTES + 100);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, ValueSlicer.BATCH_BYTES, ValueSlicer.BATCH_BYTES + 1})
    void aStringIsAppendedInPiecesAndAnEmptyOneStillMakesItsKey(int length) {
        String text = "s".repeat(length);

        send(store.keyspace.database(0).setString(key, null, store.bytes(text), Database.NO_EXPIRY), false);

        assertThat(commands.all).hasSize(length > ValueSlicer.BATCH_BYTES ? 2 : 1);
        assertThat(String.join("", commands.argumentsOf("APPEND")).equals(text)).isTrue();
    }

    @Test
    void aFieldsExpiryFollowsTheField() {
        HashValue hash = HashValue.create(store.keyspace.detached(key, HashType.DEFINITION, 0));
        hash.set(store.bytes("f"), store.bytes("v"));
        hash.setExpiry(store.bytes("f"), 77);

        send(hash.owner(), false);

        assertThat(commands.all)
                .containsExactly(
                        List.of("HSET", "key", "f", "v"), List.of("HPEXPIREAT", "key", "77", "FIELDS", "1", "f"));
    }

    @Test
    void onlyTheChangedBytesOfAStringAreSentAgain() {
        Value string = store.keyspace
                .database(0)
                .setString(key, null, store.bytes("s".repeat(LONG_ELEMENT_BYTES)), Database.NO_EXPIRY);
        try (ValueSlicer slicer = ValueSlicer.of(string, commands)) {
            slicer.sendSlice(string);
            for (int offset : new int[] {ValueSlicer.SLICE_BYTES - 2, LONG_ELEMENT_BYTES - 3}) {
                StringListener.tell(string, offset, 3);
                string.payload().put(offset, store.bytes("new"));
            }

            slicer.catchUp(string);
        }

        assertThat(commands.all)
                .hasSize(2)
                .last()
                .isEqualTo(List.of("SETRANGE", "key", "" + (ValueSlicer.SLICE_BYTES - 2), "ne"));
    }

    private void send(Value value, boolean inSlices) {
        try (ValueSlicer slicer = ValueSlicer.of(value, commands)) {
            if (inSlices) {
                while (!slicer.isComplete(value)) {
                    slicer.sendSlice(value);
                }
            } else {
                slicer.sendAll(value);
            }
        }
    }
}
