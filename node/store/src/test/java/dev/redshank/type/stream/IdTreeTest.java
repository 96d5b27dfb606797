package dev.redshank.type.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.Memory;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdTreeTest {
    private static final int RECORD_BYTES = StreamId.BYTES + Long.BYTES;

    private final CheckingAllocator allocator = new CheckingAllocator();
    private final long root = allocator.allocate(IdTree.ROOT_BYTES);
    private final IdTree tree = new IdTree(allocator, root, RECORD_BYTES);
    private final TreeSet<StreamId> model = new TreeSet<>();
    private final SplittableRandom random = new SplittableRandom(3);

    @BeforeEach
    void clearRoot() {
        Memory.fill(root, IdTree.ROOT_BYTES, 0);
    }

    @AfterEach
    void leaksNothing() {
        assertThat(tree.bytes()).isEqualTo(allocator.usedBytes() - IdTree.ROOT_BYTES);
        while (tree.size() > 0) {
            tree.removeLastPage();
        }
        allocator.free(root, IdTree.ROOT_BYTES);
        allocator.checkAllFreed();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rising", "falling", "scattered"})
    void followsAModel(String order) {
        int steps = 12_000;
        for (int i = 0; i < 3 * steps; i++) {
            int ms = order.equals("rising") ? i : order.equals("falling") ? steps * 3 - i : random.nextInt(3 * steps);
            boolean shrinking = i / steps == 1;
            if (random.nextInt(10) < (shrinking ? 1 : 9)) {
                insert(new StreamId(ms, random.nextLong(-1, 1)));
            } else if (!model.isEmpty()) {
                StreamId id = Objects.requireNonNullElse(
                        model.ceiling(new StreamId(random.nextInt(3 * steps), 0)), model.first());
                model.remove(id);
                tree.remove(id);
            }
            compareAround(new StreamId(random.nextInt(3 * steps), 0));
        }
        assertThat(tree.size()).isEqualTo(model.size());
        assertThat(model).allMatch(id -> Memory.getLong(tree.find(id) + StreamId.BYTES) == ~id.ms());
    }

    @Test
    void staysDenseWhenIdsRiseAndShrinksWhenFewRemain() {
        for (int i = 0; i < 6400; i++) {
            insert(new StreamId(i, 0));
        }
        assertThat(tree.bytes()).isLessThan(6400L * RECORD_BYTES * 5 / 4);
        model.stream().filter(id -> id.ms() % 64 != 0).forEach(tree::remove);
        assertThat(tree.bytes()).isLessThan(100L * RECORD_BYTES * 5);
    }

    private void insert(StreamId id) {
        if (model.add(id)) {
            Memory.putLong(tree.insert(id) + StreamId.BYTES, ~id.ms());
        }
    }

    private void compareAround(StreamId id) {
        assertEquals(model.ceiling(id), idOf(tree.ceiling(id)));
        assertEquals(model.floor(id), idOf(tree.floor(id)));
        assertEquals(model.higher(id), idOf(tree.after(id)));
        assertEquals(model.floor(StreamId.MAX), idOf(tree.last()));
    }

    private static @Nullable StreamId idOf(long record) {
        return record == 0 ? null : StreamId.at(record);
    }
}
