package dev.redshank.feature.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.SlabAllocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.OperatingSystem;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The rig's machine has a fixed size, so these tests give {@link ProcessMemory} a container of their own. */
class ProcessMemoryTest {
    private static final long MEGABYTE = 1 << 20;

    private final Container container = new Container();
    private long nanos;
    private final ProcessMemory memory =
            new ProcessMemory(new SlabAllocator().pages(), new Clock(() -> nanos, () -> 0), container);

    @Test
    void withoutMaxmemoryNothingIsCountedOrRefused() {
        container.usedBytes = 200 * MEGABYTE;
        memory.tick(false);
        assertThat(memory.excessBytes()).isZero();
        assertThat(memory.hasRoomFor(1000 * MEGABYTE)).isTrue();
    }

    @Test
    void onlyWhatExceedsTheAllowanceCountsAgainstMaxmemory() {
        container.usedBytes = ProcessMemory.ALLOWANCE_BYTES;
        memory.tick(true);
        assertThat(memory.excessBytes()).isZero();

        container.usedBytes += 5 * MEGABYTE;
        memory.tick(true);
        assertThat(memory.excessBytes()).isEqualTo(5 * MEGABYTE);
    }

    @Test
    void oneBufferGetsAShareOfWhatTheContainerHasLeft() {
        container.usedBytes = 40 * MEGABYTE;
        memory.tick(true);
        assertThat(memory.roomBytes()).isEqualTo(40 * MEGABYTE);
        assertThat(memory.hasRoomFor(79 * MEGABYTE)).isTrue();
        assertThat(memory.hasRoomFor(80 * MEGABYTE)).isFalse();
    }

    @Test
    void aContainerThatFillsBetweenTicksAllowsOnlySmallBuffers() {
        memory.tick(true);
        container.usedBytes = container.availableBytes();
        nanos += Duration.ofMillis(2).toNanos();
        assertThat(memory.hasRoomFor(200_000)).isFalse();
        assertThat(memory.hasRoomFor(100_000)).isTrue();
    }

    private static final class Container implements OperatingSystem {
        long usedBytes;

        @Override
        public long processId() {
            return 1;
        }

        @Override
        public long machineBytes() {
            return availableBytes();
        }

        @Override
        public long availableBytes() {
            return 224 * MEGABYTE;
        }

        @Override
        public long residentBytes() {
            return usedBytes;
        }

        @Override
        public long anonymousBytes() {
            return usedBytes;
        }

        @Override
        public long heapBytes() {
            throw new UnsupportedOperationException();
        }

        @Override
        public CpuTime processCpu() {
            throw new UnsupportedOperationException();
        }

        @Override
        public CpuTime threadCpu() {
            throw new UnsupportedOperationException();
        }

        @Override
        public Process start(List<String> command, Path directory) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void sleep(Duration duration) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void halt(int status) {
            throw new UnsupportedOperationException();
        }
    }
}
