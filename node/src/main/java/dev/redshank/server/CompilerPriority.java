package dev.redshank.server;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.redshank.log.Log;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Makes the JIT's threads give way to the data thread. On one core the two compilers otherwise take a scheduler slice
 * each, and clients wait for both. The JVM's own flag for this needs root.
 */
final class CompilerPriority {
    private static final Path THREADS = Path.of("/proc/self/task");
    private static final int OF_THREAD = 0;

    /** A quarter of a contended core, which still brings a busy node to full speed in seconds. */
    private static final int NICER_BY = 5;

    private CompilerPriority() {}

    /** Only Linux gives threads priorities of their own. Compilers that start later inherit it. */
    static void lower(Log log) {
        if (!Files.isDirectory(THREADS)) {
            return;
        }
        MethodHandle get = function("getpriority", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT));
        MethodHandle set = function("setpriority", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, JAVA_INT));
        try (DirectoryStream<Path> threads = Files.newDirectoryStream(THREADS)) {
            for (Path thread : threads) {
                if (isCompiler(thread)) {
                    int id = Integer.parseInt(thread.getFileName().toString());
                    int _ = (int) set.invokeExact(OF_THREAD, id, (int) get.invokeExact(OF_THREAD, id) + NICER_BY);
                }
            }
        } catch (Throwable e) {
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

    private static MethodHandle function(String name, FunctionDescriptor signature) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), signature);
    }
}
