package dev.redshank.sentinel;

import java.util.List;

/** One call of a notification or reconfiguration script, through all of its attempts. */
public final class ScriptCall {
    private final List<String> command;
    boolean running;
    boolean killed;
    int attempts;
    long pid;

    /** When the script started or, while it waits, when it may start. */
    long startAtMs;

    ScriptCall(List<String> command, long nowMs) {
        this.command = List.copyOf(command);
        startAtMs = nowMs;
    }

    /** The script's path and its arguments. */
    public List<String> command() {
        return command;
    }

    public void startedAs(long processId) {
        pid = processId;
    }
}
