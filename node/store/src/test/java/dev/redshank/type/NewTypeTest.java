package dev.redshank.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.Dump;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbReader;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.RdbWriter;
import dev.redshank.store.Database;
import dev.redshank.store.Defragmenter;
import dev.redshank.store.ScopedKeyspace;
import dev.redshank.store.Snapshot;
import dev.redshank.store.Value;
import dev.redshank.store.ValueTypes;
import dev.redshank.type.builtin.BuiltInTypes;
import dev.redshank.type.list.ListType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A type that only its definition and one line in the list make known. */
class NewTypeTest {

    private static final ValueTypes TYPES =
            new ValueTypes(Stream.concat(BuiltInTypes.ALL.all().stream(), Stream.of(StackType.DEFINITION))
                    .toList());
    private static final List<Long> NUMBERS = LongStream.range(0, 5000).boxed().toList();

    private final ScopedKeyspace store = new ScopedKeyspace(TYPES);
    private final Database database = store.keyspace.database(0);
    private final Slice key = store.bytes("key");

    @AfterEach
    void nothingLeaks() {
        store.close();
    }

    @Test
    void theKeyspaceFindsCopiesAndMeasuresIt() {
        addStack();
        database.install(store.keyspace.copy(database.lookupForRead(key), store.bytes("copy")));

        Value copy = database.lookupForRead(store.bytes("copy"), StackType.DEFINITION);
        assertThat(copy.type().name()).isEqualTo("stack15");
        assertThat(copy.encoding()).isEqualTo("linkedlist");
        assertThat(copy.bytes(0)).isGreaterThan(16L * NUMBERS.size());
        assertThat(StackType.numbers(copy)).isEqualTo(NUMBERS);
        assertThatThrownBy(() -> database.lookupForRead(key, ListType.DEFINITION))
                .hasMessageStartingWith("WRONGTYPE");
    }

    @Test
    void defragmentationMovesAllOfItsBlocks() {
        Set<Long> withoutData = store.allocator.liveBlocks();
        addStack();
        Set<Long> unmoved = store.allocator.liveBlocks();

        Defragmenter defragmenter = new Defragmenter(store.keyspace);
        defragmenter.begin();
        while (defragmenter.step()) {}

        unmoved.retainAll(store.allocator.liveBlocks());
        assertThat(unmoved).isEqualTo(withoutData);
        assertThat(StackType.numbers(database.lookupForRead(key))).isEqualTo(NUMBERS);
    }

    @Test
    void itIsFreedInSteps() {
        addStack();
        int blocks = store.allocator.liveBlocks().size();

        database.delete(database.lookupForWrite(key), true);
        assertThat(store.keyspace.reclaimer().pending()).isOne();
        store.keyspace.reclaimer().drain();

        assertThat(store.allocator.liveBlocks().size()).isLessThan(blocks - NUMBERS.size());
    }

    @Test
    void itSurvivesAnRdbFile() throws IOException {
        addStack();
        database.lookupForWrite(key).setExpiry(Long.MAX_VALUE);
        byte[] file = save();

        try (ScopedKeyspace other = new ScopedKeyspace(TYPES)) {
            load(file, other);
            Value loaded = other.keyspace.database(0).lookupForRead(key, StackType.DEFINITION);
            assertThat(StackType.numbers(loaded)).isEqualTo(NUMBERS);
            assertThat(loaded.expiresAt()).isEqualTo(Long.MAX_VALUE);
        }
        try (ScopedKeyspace withoutTheType = new ScopedKeyspace()) {
            assertThatThrownBy(() -> load(file, withoutTheType)).hasMessageContaining("it has type 100");
        }
    }

    @Test
    void itSurvivesDumpAndRestore() throws IOException {
        addStack();
        try (Buffer payload = new Buffer(store.allocator)) {
            Dump.write(database.lookupForRead(key), payload, true, RdbVersion.REDIS_12);
            Value restored = Dump.read(payload::contents, store.keyspace, key, Long.MAX_VALUE);
            assertThat(StackType.numbers(restored)).isEqualTo(NUMBERS);
        }
    }

    @Test
    void itIsSlicedIntoCommands() {
        addStack();
        Value stack = database.lookupForRead(key);
        RecordedCommands commands = new RecordedCommands();
        try (ValueSlicer slicer = ValueSlicer.of(stack, commands)) {
            while (!slicer.isComplete(stack)) {
                slicer.sendSlice(stack);
            }
        }
        assertThat(commands.all).hasSize(3);
        assertThat(commands.argumentsOf("STACK.PUSH")).map(Long::valueOf).isEqualTo(NUMBERS);
    }

    private void addStack() {
        store.inScope(() -> {
            Value stack = StackType.create(database.create(key, StackType.DEFINITION, 0));
            NUMBERS.forEach(number -> StackType.push(stack, number));
        });
    }

    private byte[] save() {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (RdbWriter writer = new RdbWriter(
                store.keyspace, RdbVersion.REDIS_10, true, true, chunk -> file.writeBytes(chunk.toByteArray()))) {
            writer.begin(RdbMetadata.NONE);
            Snapshot snapshot = new Snapshot(store.keyspace, writer);
            while (snapshot.step()) {}
            writer.end();
        }
        return file.toByteArray();
    }

    private static void load(byte[] file, ScopedKeyspace into) throws IOException {
        try (RdbInput in = new RdbInput(buffer -> !buffer.append(file).isEmpty(), into.allocator, Long.MAX_VALUE)) {
            RdbReader.load(in, into.keyspace);
        }
    }
}
