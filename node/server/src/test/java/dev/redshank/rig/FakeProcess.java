package dev.redshank.rig;

import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A program that a node of a {@link Rig} has started. It runs until the test ends it or the node kills it. */
public final class FakeProcess extends Process {
    public static final int KILLED_STATUS = 137;

    private final Rig rig;
    private final long pid;
    private final List<String> command;
    private final long startedAtMs;
    private final CompletableFuture<Process> exit = new CompletableFuture<>();
    private long endedAtMs;
    private int status;

    FakeProcess(Rig rig, long pid, List<String> command) {
        this.rig = rig;
        this.pid = pid;
        this.command = List.copyOf(command);
        this.startedAtMs = rig.unixMs();
    }

    public List<String> command() {
        return command;
    }

    public long startedAtMs() {
        return startedAtMs;
    }

    public long endedAtMs() {
        return endedAtMs;
    }

    public void exit(int exitStatus) {
        if (isAlive()) {
            status = exitStatus;
            endedAtMs = rig.unixMs();
            exit.complete(this);
        }
    }

    @Override
    public long pid() {
        return pid;
    }

    @Override
    public boolean isAlive() {
        return !exit.isDone();
    }

    @Override
    public CompletableFuture<Process> onExit() {
        return exit;
    }

    @Override
    public int exitValue() {
        if (isAlive()) {
            throw new IllegalThreadStateException("the process has not ended");
        }
        return status;
    }

    @Override
    public int waitFor() {
        throw new UnsupportedOperationException("a wait would block the rig's only thread");
    }

    @Override
    public void destroy() {
        exit(KILLED_STATUS);
    }

    /** The handle can only kill the process. */
    @Override
    public ProcessHandle toHandle() {
        return (ProcessHandle) Proxy.newProxyInstance(
                FakeProcess.class.getClassLoader(), new Class<?>[] {ProcessHandle.class}, (_, method, _) -> {
                    if (!method.getName().equals("destroyForcibly")) {
                        throw new UnsupportedOperationException(method.getName());
                    }
                    destroy();
                    return true;
                });
    }

    @Override
    public OutputStream getOutputStream() {
        return OutputStream.nullOutputStream();
    }

    @Override
    public InputStream getInputStream() {
        return InputStream.nullInputStream();
    }

    @Override
    public InputStream getErrorStream() {
        return InputStream.nullInputStream();
    }
}
