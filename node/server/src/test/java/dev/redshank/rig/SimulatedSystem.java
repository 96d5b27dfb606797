package dev.redshank.rig;

import dev.redshank.memory.Allocator;
import dev.redshank.platform.OperatingSystem;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A machine with 4 GiB of memory whose child processes are fakes that a test ends. */
final class SimulatedSystem implements OperatingSystem {
    /** Unwinds the turn of a node that has halted. */
    static final class Halted extends Error {
        final int status;

        Halted(int status) {
            super("the node halted with status " + status);
            this.status = status;
        }
    }

    private static final long MACHINE_BYTES = 4L << 30;
    private static final long JVM_BYTES = 40L << 20;

    private final Rig rig;
    private final Allocator allocator;
    private final List<FakeProcess> children;

    SimulatedSystem(Rig rig, Allocator allocator, List<FakeProcess> children) {
        this.rig = rig;
        this.allocator = allocator;
        this.children = children;
    }

    @Override
    public long processId() {
        return 1;
    }

    @Override
    public long machineBytes() {
        return MACHINE_BYTES;
    }

    @Override
    public long availableBytes() {
        return MACHINE_BYTES;
    }

    @Override
    public long residentBytes() {
        return anonymousBytes();
    }

    @Override
    public long anonymousBytes() {
        return JVM_BYTES + allocator.pages().reservedBytes();
    }

    @Override
    public long heapBytes() {
        return JVM_BYTES / 4;
    }

    @Override
    public CpuTime processCpu() {
        return new CpuTime(0, 0);
    }

    @Override
    public CpuTime threadCpu() {
        return processCpu();
    }

    @Override
    public Process start(List<String> command, Path directory) {
        children.add(new FakeProcess(rig, processId() + 1 + children.size(), command));
        return children.getLast();
    }

    @Override
    public void sleep(Duration duration) {
        rig.skip(duration);
    }

    @Override
    public void halt(int status) {
        throw new Halted(status);
    }
}
