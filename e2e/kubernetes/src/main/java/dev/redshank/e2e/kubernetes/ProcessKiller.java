package dev.redshank.e2e.kubernetes;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.util.List;

/**
 * Sends signal number $SIGNAL to the one process that has the argument in $ARGUMENT. It runs in the worker's process
 * namespace, because the node image has no shell and a container's first process ignores signals from inside the container.
 */
public final class ProcessKiller {
    private ProcessKiller() {}

    @SuppressWarnings("restricted") // Java has no other way to send SIGSTOP.
    public static void main(String[] args) throws Throwable {
        String argument = Environment.require("ARGUMENT");
        int signal = Integer.parseInt(Environment.require("SIGNAL"));
        List<ProcessHandle> matches = ProcessHandle.allProcesses()
                .filter(process -> process.info()
                        .arguments()
                        .map(List::of)
                        .orElse(List.of())
                        .contains(argument))
                .toList();
        Linker linker = Linker.nativeLinker();
        MethodHandle kill = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("kill"), FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT));
        if (matches.size() != 1
                || (int) kill.invokeExact((int) matches.getFirst().pid(), signal) != 0) {
            throw new IllegalStateException("could not signal exactly one of " + matches);
        }
    }
}
