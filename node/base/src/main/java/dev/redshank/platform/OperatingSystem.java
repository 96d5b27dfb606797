package dev.redshank.platform;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** What a node asks of its operating system, apart from time, sockets and files. An unknown figure is 0. */
public interface OperatingSystem {
    /** Processor time, in seconds. */
    record CpuTime(double user, double system) {}

    long processId();

    long machineBytes();

    /** The machine's memory, or the container's limit if that is less. */
    long availableBytes();

    long residentBytes();

    /** The resident memory that belongs to no file, and that the kernel therefore cannot reclaim. */
    long anonymousBytes();

    /** The part of the Java heap that is in use. */
    long heapBytes();

    CpuTime processCpu();

    /** The processor time of the calling thread. */
    CpuTime threadCpu();

    /** Starts a child process that shares this process's output. It blocks, so it belongs off the data thread. */
    Process start(List<String> command, Path directory) throws IOException;

    /** Stops the calling thread for a while. */
    void sleep(Duration duration);

    /** Ends the process at once, as a crash would. */
    void halt(int status);
}
