package dev.redshank.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllocatorTest {
    private record Block(long address, int bytes, int fill) {}

    @Test
    void blocksKeepTheirBytesAndAllMemoryGoesBack() {
        SplittableRandom random = new SplittableRandom(1);
        SlabAllocator allocator = new SlabAllocator();
        List<Block> live = new ArrayList<>();
        for (int i = 0; i < 60_000; i++) {
            int bytes = random.nextInt(1 << random.nextInt(1, random.nextInt(50) == 0 ? 18 : 11));
            if (live.isEmpty() || random.nextInt(5) < 3) {
                live.add(filled(allocator.allocate(bytes), bytes, i));
                continue;
            }
            Collections.swap(live, random.nextInt(live.size()), live.size() - 1);
            Block old = live.removeLast();
            long moved = allocator.reallocate(old.address(), old.bytes(), bytes);
            assertFilled(new Block(moved, Math.min(bytes, old.bytes()), old.fill()));
            allocator.free(moved, bytes);
        }
        long footprints = live.stream()
                .mapToLong(block -> Allocator.footprint(block.bytes()))
                .sum();
        assertThat(allocator.usedBytes()).isBetween(footprints, footprints + footprints / 20);
        for (Block block : live) {
            assertFilled(block);
            allocator.free(block.address(), block.bytes());
        }
        assertThat(allocator.usedBytes()).isZero();
        while (allocator.pages().releaseSpare() > 0) {}
        assertThat(allocator.pages().reservedBytes()).isZero();
    }

    @Test
    void aBlockKeepsItsBytesAsItGrowsIntoAMappingAndShrinksAgain() {
        SlabAllocator allocator = new SlabAllocator();
        Block block = filled(allocator.allocate(100), 100, 7);
        for (int bytes : List.of(40_000, 4 << 20, (4 << 20) + 1, 9 << 20, 5 << 20, 70_000, 8)) {
            long moved = allocator.reallocate(block.address(), block.bytes(), bytes);
            assertFilled(new Block(moved, Math.min(bytes, block.bytes()), block.fill()));
            block = filled(moved, bytes, block.fill() + 1);
        }
        assertThat(allocator.usedBytes()).isEqualTo(8);
    }

    @Test
    void largeBlocksWhoseSizesDriftStayWithinTheLimit() {
        SplittableRandom random = new SplittableRandom(1);
        SlabAllocator allocator = new SlabAllocator();
        long limit = 32 << 20;
        allocator.pages().limit(limit);
        List<Block> live = new ArrayList<>();
        for (int i = 0; i < 5000; i++) {
            int bytes = 33_000 + i * 100 + random.nextInt(10_000);
            live.add(new Block(allocator.allocate(bytes), bytes, 0));
            while (allocator.usedBytes() > limit) {
                Block old = live.remove(random.nextInt(live.size()));
                allocator.free(old.address(), old.bytes());
            }
            assertThat(allocator.pages().reservedBytes()).isLessThan(limit + (4 << 20));
        }
    }

    @Test
    void roundingWastesLessThanAnEighth() {
        for (int bytes = 1; bytes <= 2 * SizeClasses.MAX_BYTES; bytes += 1 + bytes / 10_000) {
            assertThat(Allocator.footprint(bytes))
                    .isBetween((long) bytes, (long) Math.max(bytes + 7, bytes + bytes / 8));
        }
    }

    @Test
    void theCheckingAllocatorCatchesEachKindOfMisuse() {
        CheckingAllocator allocator = new CheckingAllocator();
        long leaked = allocator.allocate(24);
        assertThatThrownBy(allocator::checkAllFreed).hasMessageContaining("leaked 1 blocks");
        allocator.free(leaked, 24);
        assertThatThrownBy(() -> allocator.free(leaked, 24)).hasMessageContaining("not allocated");
        assertThatThrownBy(() -> allocator.free(allocator.allocate(24), 16)).hasMessageContaining("another size");
        long overrun = allocator.allocate(10);
        Memory.putByte(overrun + 10, 0);
        assertThatThrownBy(() -> allocator.free(overrun, 10)).hasMessageContaining("past the end");
        Memory.putByte(leaked, 1);
        assertThatThrownBy(allocator::checkAllFreed).hasMessageContaining("after freeing");
    }

    @ParameterizedTest
    @CsvSource({
        "123456789,12739",
        "foo,12182",
        "'',0",
        "{foo}.a-rather-long-suffix,12182",
        "a-long-prefix-before{foo},12182",
        "foo{}{bar},8363",
        "foo{{bar}}zap,4015"
    })
    void keysMapToTheSlotsThatRedisGives(String key, int slot) {
        assertThat(new Scratch(new SlabAllocator()).copy(key).slot()).isEqualTo(slot);
    }

    private static Block filled(long address, int bytes, int fill) {
        Memory.fill(address, bytes, fill);
        return new Block(address, bytes, fill);
    }

    private static void assertFilled(Block block) {
        byte[] expected = new byte[block.bytes()];
        Arrays.fill(expected, (byte) block.fill());
        assertThat(Arrays.equals(
                        new Slice().pointAt(block.address(), block.bytes()).toByteArray(), expected))
                .isTrue();
    }
}
