package dev.redshank.server.os;

import dev.redshank.log.Log;
import dev.redshank.memory.CFunction;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Makes the JIT's threads give way to the data thread. On one core the two compilers otherwise take a scheduler slice
 * each, and clients wait for both. The JVM's own flag for this needs root.
 */
public final class CompilerPriority {
    private static final Path THREADS = Path.of("/proc/self/task");
    private static final int OF_THREAD = 0;

    /** A quarter of a contended core, which still brings a busy node to full speed in seconds. */
    private static final int NICER_BY = 5;

    private CompilerPriority() {}

    /** Only Linux gives threads priorities of their own. Compilers that start later inherit it. */
    public static void lower(Log log) {
        if (!Files.isDirectory(THREADS)) {
            return;
        }
        CFunction get = CFunction.named("getpriority");
        CFunction set = CFunction.named("setpriority");
        try (DirectoryStream<Path> threads = Files.newDirectoryStream(THREADS)) {
            for (Path thread : threads) {
                if (isCompiler(thread)) {
                    int id = Integer.parseInt(thread.getFileName().toString());
                    set.forInt(OF_THREAD, id, get.forInt(OF_THREAD, id, 0) + NICER_BY);
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            log.warning("Cannot lower the priority of the JVM's compiler: " + e);
        }
    }

    private static boolean isCompiler(Path thread) {
        try {
            return Files.readString(thread.resolve("comm")).contains(" Compiler");
        } catch (IOException hasEnded) {
            return false;
        }
    }
}
