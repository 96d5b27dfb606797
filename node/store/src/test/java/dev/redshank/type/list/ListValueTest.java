package dev.redshank.type.list;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.store.ScopedKeyspace;
import dev.redshank.store.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ListValueTest {
    private final ScopedKeyspace store = new ScopedKeyspace();
    private final Value value =
            ListValue.detached(store.keyspace, store.bytes("key")).value();
    private final List<String> model = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(7);

    @AfterEach
    void leaksNothing() {
        store.close();
    }

    @ParameterizedTest
    @CsvSource({"-2,0", "-1,0", "0,0", "2,0", "5,0", "40,0", "-1,1", "0,1", "2,3", "5,1", "12,2"})
    void followsAModel(int packSize, int compressDepth) {
        store.settings.listMaxListpackSize.set(packSize);
        for (int step = 0; step < 2000; step++) {
            boolean growing = step % 500 < 300;
            store.settings.listCompressDepth.set(step % 700 < 600 ? compressDepth : 0);
            store.inScope(() -> change(new ListValue(value), growing));
            store.inScope(() -> compare(new ListValue(value)));
        }
        assertThat(elements(new ListValue(store.keyspace.copy(value, store.bytes("copy")))))
                .isEqualTo(model);
    }

    @Test
    void isPackedAgainAtHalfTheLimit() {
        store.settings.listMaxListpackSize.set(8);
        ListValue list = filled(8);
        assertThat(value.encoding()).isEqualTo("listpack");
        list.push(End.LEFT, store.bytes("x"));
        list.drop(End.LEFT, 4);
        assertThat(value.encoding()).isEqualTo("quicklist");
        list.drop(End.LEFT, 1);
        assertThat(value.encoding()).isEqualTo("listpack");
    }

    @Test
    void joinsChunksThatRemovalsLeftSmall() {
        store.settings.listMaxListpackSize.set(10);
        ListValue list = new ListValue(value);
        for (int i = 0; i < 1000; i++) {
            list.push(End.RIGHT, store.bytes(i % 10 == 0 ? "kept" : "gone"));
        }
        list.remove(store.bytes("gone"), End.LEFT, Long.MAX_VALUE);
        assertThat(list.packCount()).isEqualTo(10);
    }

    @Test
    void reportsItsMemoryAndIsFreedInSteps() {
        store.settings.listMaxListpackSize.set(2);
        long others = store.allocator.usedBytes() - value.bytes(0);
        store.inScope(() -> filled(3000));
        assertThat(value.bytes(0)).isEqualTo(store.allocator.usedBytes() - others);

        store.inScope(() -> store.keyspace.copy(value, store.bytes("copy")));
        assertThat(store.keyspace.reclaimer().pending()).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource(End.class)
    void innerChunksAreCompressedAndStaySoThroughReadsAndEdits(End end) {
        store.settings.listCompressDepth.set(1);
        String text = "abc".repeat(100);
        long others = store.allocator.usedBytes() - value.bytes(0);
        store.inScope(() -> {
            ListValue list = new ListValue(value);
            for (int i = 0; i < 3000; i++) {
                list.push(end, store.bytes(text + i % 2));
            }
            assertThat(value.bytes(0)).isLessThan(3000L * text.length() / 10);
            for (int i = 0; i < 3000; i += 20) {
                list.set(i, store.bytes(text));
                list.insert(i, store.bytes(text));
            }
            list.remove(store.bytes(text + 1), end, Long.MAX_VALUE);
            assertThat(elements(list)).containsOnly(text, text + 0);
            assertThat(value.bytes(0)).isLessThan(list.size() * text.length() / 10);
        });
        assertThat(value.bytes(0)).isEqualTo(store.allocator.usedBytes() - others);
    }

    @Test
    void chunksWithinTheDepthStayPlain() {
        store.settings.listMaxListpackSize.set(1);
        store.settings.listCompressDepth.set(2);
        ListValue list = new ListValue(value);
        for (int i = 0; i < 10; i++) {
            list.push(End.RIGHT, store.bytes("x".repeat(10_000)));
        }
        assertThat(value.bytes(0) / 10_000).isEqualTo(4);
        list.drop(End.LEFT, 1);
        list.drop(End.RIGHT, 3);
        assertThat(value.bytes(0) / 10_000).isEqualTo(4);
    }

    private ListValue filled(int size) {
        ListValue list = new ListValue(value);
        for (int i = 0; i < size; i++) {
            list.push(End.RIGHT, store.bytes("e" + i));
        }
        return list;
    }

    private void change(ListValue list, boolean growing) {
        String element = element();
        End end = random.nextBoolean() ? End.LEFT : End.RIGHT;
        List<String> fromEnd = end == End.LEFT ? model : model.reversed();
        int index = random.nextInt(Math.max(1, model.size()));
        switch (model.isEmpty() ? 0 : random.nextInt(growing ? 0 : 3, growing ? 6 : 8)) {
            case 0, 1, 2 -> {
                list.push(end, store.bytes(element));
                fromEnd.addFirst(element);
            }
            case 3, 4 -> {
                list.insert(index, store.bytes(element));
                model.add(index, element);
            }
            case 5 -> {
                list.set(index, store.bytes(element));
                model.set(index, element);
            }
            case 6 -> {
                int count = Math.min(index + 1, random.nextInt(12));
                list.drop(end, count);
                fromEnd.subList(0, count).clear();
            }
            default -> {
                int most = random.nextInt(1, 12);
                int removed = 0;
                for (int at = fromEnd.indexOf(element); at >= 0 && removed < most; at = fromEnd.indexOf(element)) {
                    fromEnd.remove(at);
                    removed++;
                }
                assertThat(list.remove(store.bytes(element), end, most)).isEqualTo(removed);
            }
        }
    }

    private void compare(ListValue list) {
        assertThat(list.size()).isEqualTo(model.size());
        String wanted = element();
        assertThat(list.indexOf(store.bytes(wanted))).isEqualTo(model.indexOf(wanted));
        if (!model.isEmpty() && random.nextInt(10) == 0) {
            int index = random.nextInt(model.size());
            List<String> backwards = new ArrayList<>();
            list.scan(index, index + 1L, End.LEFT, (_, element) -> backwards.add(element.toString()));
            assertThat(backwards).isEqualTo(model.subList(0, index + 1).reversed());
            assertThat(list.get(index)).hasToString(model.get(index));
            assertThat(list.peek(End.RIGHT)).hasToString(model.getLast());
            assertThat(elements(list)).isEqualTo(model);
        }
    }

    private String element() {
        int n = random.nextInt(4);
        return switch (random.nextInt(20)) {
            case 0 -> "huge".repeat(800 * n);
            case 1, 2, 3 -> "long".repeat(60 * n);
            case 4, 5, 6, 7 -> Long.toString(-1L << (20 * n));
            default -> "e" + n;
        };
    }

    private static List<String> elements(ListValue list) {
        List<String> elements = new ArrayList<>();
        list.forEach(element -> elements.add(element.toString()));
        return elements;
    }
}
