package dev.redshank.e2e.kubernetes;

import java.util.List;

/**
 * Sends SIGKILL to the one process that has the argument in $ARGUMENT. It runs in the worker's process namespace,
 * because the node image has no shell and a container's first process ignores SIGKILL from inside the container.
 */
public final class ProcessKiller {
    private ProcessKiller() {}

    public static void main(String[] args) {
        String argument = Environment.require("ARGUMENT");
        List<ProcessHandle> matches = ProcessHandle.allProcesses()
                .filter(process -> process.info()
                        .arguments()
                        .map(List::of)
                        .orElse(List.of())
                        .contains(argument))
                .toList();
        if (matches.size() != 1 || !matches.getFirst().destroyForcibly()) {
            throw new IllegalStateException("could not kill exactly one of " + matches);
        }
    }
}
