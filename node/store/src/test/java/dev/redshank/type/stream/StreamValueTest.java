package dev.redshank.type.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.store.ScopedKeyspace;
import dev.redshank.store.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamValueTest {
    private final ScopedKeyspace store = new ScopedKeyspace();
    private final Value value = store.keyspace.detached(store.bytes("key"), StreamType.DEFINITION, 0);
    private final StreamValue stream = StreamValue.create(value);
    private final TreeMap<StreamId, List<String>> model = new TreeMap<>();
    private final SplittableRandom random = new SplittableRandom(5);

    @AfterEach
    void leaksNothing() {
        store.close();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 4, 100, 0})
    void entriesFollowAModel(long perNode) {
        store.settings.streamNodeMaxEntries.set(perNode);
        for (int step = 0; step < 2500; step++) {
            store.inScope(this::change);
            store.inScope(this::compare);
        }
        StreamValue copy = new StreamValue(store.keyspace.copy(value, store.bytes("copy")));
        assertThat(entries(copy.range(StreamId.MIN, StreamId.MAX, false))).isEqualTo(List.copyOf(model.entrySet()));
    }

    @Test
    void pendingEntriesFollowAModel() {
        ConsumerGroup group = stream.groups().add(store.bytes("group"), StreamId.MIN, 0);
        TreeMap<StreamId, String> owners = new TreeMap<>();
        for (int step = 0; step < 5000; step++) {
            String name = "consumer" + random.nextInt(9);
            GroupConsumer consumer = Objects.requireNonNullElseGet(
                    group.findConsumer(store.bytes(name)), () -> group.addConsumer(store.bytes(name), 1, 2));
            StreamId id = new StreamId(random.nextInt(2000), 0);
            if (step % 500 == 0) {
                group.removeConsumer(consumer);
                owners.values().removeIf(name::equals);
            } else if (random.nextInt(3) == 0) {
                assertThat(group.acknowledge(id)).isEqualTo(owners.remove(id) != null);
            } else {
                group.put(new PendingEntry(id, consumer, step, 1));
                owners.put(id, name);
            }
        }
        ConsumerGroup copy = new StreamValue(store.keyspace.copy(value, store.bytes("copy")))
                .groups()
                .get(0);
        for (ConsumerGroup each : List.of(group, copy)) {
            assertThat(owners(each, null)).isEqualTo(owners);
            Map<StreamId, String> byConsumers = new TreeMap<>();
            IntStream.range(0, each.consumerCount()).forEach(i -> byConsumers.putAll(owners(each, each.consumer(i))));
            assertThat(byConsumers).isEqualTo(owners);
        }
    }

    @Test
    void reportsItsMemoryAndIsFreedInSteps() {
        store.settings.streamNodeMaxEntries.set(2L);
        long others = store.allocator.usedBytes() - value.bytes(0);
        store.inScope(() -> {
            ConsumerGroup group = stream.groups().add(store.bytes("group"), StreamId.MIN, 0);
            GroupConsumer consumer = group.addConsumer(store.bytes("consumer"), 1, 2);
            for (int i = 0; i < 1000; i++) {
                append();
                group.put(new PendingEntry(stream.lastId(), consumer, 1, 1));
            }
        });
        assertThat(value.bytes(0)).isEqualTo(store.allocator.usedBytes() - others);

        store.inScope(() -> store.keyspace.copy(value, store.bytes("copy")));
        assertThat(store.keyspace.reclaimer().pending()).isEqualTo(1);
    }

    private void change() {
        int choice = random.nextInt(100);
        StreamId id = someId();
        if (choice < 70) {
            append();
        } else if (choice < 94) {
            assertThat(stream.delete(id)).isEqualTo(model.remove(id) != null);
        } else {
            boolean byId = choice % 2 == 0;
            long maxLength = byId ? Long.MAX_VALUE : random.nextInt(400);
            StreamId minId = byId && random.nextInt(4) == 0 ? id : StreamId.MIN;
            boolean wholeNodes = random.nextBoolean();
            long excess =
                    Math.max(model.size() - maxLength, model.headMap(minId).size());
            long removed = stream.trim(new Trim(maxLength, minId, wholeNodes, 50));
            assertThat(removed).isBetween(wholeNodes ? 0 : excess, wholeNodes ? Math.min(50, excess) : excess);
            LongStream.range(0, removed).forEach(_ -> model.pollFirstEntry());
        }
    }

    private void append() {
        StreamId id = random.nextBoolean()
                ? stream.lastId().next()
                : new StreamId(stream.lastId().ms() + 1, random.nextLong(-1, 1));
        List<String> pairs = random.nextInt(4) > 0
                ? List.of("field", "v".repeat(random.nextInt(200)))
                : List.of("7", Long.toString(random.nextLong()), "", "f" + random.nextInt(3));
        stream.append(id, store.request(pairs), 0);
        model.put(id, pairs);
    }

    private void compare() {
        assertThat(stream.length()).isEqualTo(model.size());
        assertThat(stream.firstId()).isEqualTo(model.isEmpty() ? StreamId.MIN : model.firstKey());
        assertThat(stream.lastLiveId()).isEqualTo(model.isEmpty() ? StreamId.MIN : model.lastKey());
        StreamId first = someId();
        StreamId last = new StreamId(first.ms() + random.nextInt(10), first.sequence());
        var expected = List.copyOf(model.subMap(first, true, last, true).entrySet());
        assertThat(entries(stream.range(first, last, false))).isEqualTo(expected);
        assertThat(entries(stream.range(first, last, true))).isEqualTo(expected.reversed());
    }

    private StreamId someId() {
        return new StreamId(Math.max(0, stream.lastId().ms() - random.nextInt(60)), random.nextLong(-1, 2));
    }

    private static List<Map.Entry<StreamId, List<String>>> entries(StreamCursor cursor) {
        List<Map.Entry<StreamId, List<String>>> entries = new ArrayList<>();
        while (cursor.next()) {
            List<String> pairs = new ArrayList<>();
            cursor.forEachFieldAndValue(word -> pairs.add(word.toString()));
            entries.add(Map.entry(cursor.id(), pairs));
        }
        return entries;
    }

    private static Map<StreamId, String> owners(ConsumerGroup group, @Nullable GroupConsumer owner) {
        Map<StreamId, String> owners = new TreeMap<>();
        group.pendingFrom(StreamId.MIN, owner)
                .forEach(entry -> owners.put(entry.id(), entry.owner().name().toString()));
        return owners;
    }
}
