package dev.redshank.server.os;

import dev.redshank.platform.OperatingSystem;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** The operating system that this process runs on. Its figures come from Linux's /proc. */
public final class LocalOperatingSystem implements OperatingSystem {
    private static final double TICKS_PER_SECOND = 100;

    /** The place of the user time in a stat file, counted from after the name. The system time follows it. */
    private static final int USER_TIME_FIELD = 11;

    @Override
    public long processId() {
        return ProcessHandle.current().pid();
    }

    @Override
    public long machineBytes() {
        return HostMemory.machineBytes();
    }

    @Override
    public long availableBytes() {
        return HostMemory.availableBytes();
    }

    @Override
    public long residentBytes() {
        return HostMemory.residentBytes();
    }

    @Override
    public long anonymousBytes() {
        return HostMemory.anonymousBytes();
    }

    @Override
    public long heapBytes() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    @Override
    public CpuTime processCpu() {
        return cpu(Path.of("/proc/self/stat"));
    }

    @Override
    public CpuTime threadCpu() {
        return cpu(Path.of("/proc/thread-self/stat"));
    }

    @Override
    public Process start(List<String> command, Path directory) throws IOException {
        return new ProcessBuilder(command)
                .directory(directory.toFile())
                .inheritIO()
                .redirectInput(new File("/dev/null"))
                .start();
    }

    @Override
    public void sleep(Duration duration) {
        try {
            Thread.sleep(duration);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void halt(int status) {
        Runtime.getRuntime().halt(status);
    }

    public static OptionalLong containerLimit() {
        return HostMemory.containerLimit();
    }

    private static CpuTime cpu(Path statFile) {
        String stat = HostMemory.read(statFile);
        // The name is in parentheses and may itself hold spaces.
        String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", USER_TIME_FIELD + 3);
        return new CpuTime(seconds(fields, USER_TIME_FIELD), seconds(fields, USER_TIME_FIELD + 1));
    }

    private static double seconds(String[] fields, int index) {
        return index < fields.length ? Long.parseLong(fields[index]) / TICKS_PER_SECOND : 0;
    }
}
