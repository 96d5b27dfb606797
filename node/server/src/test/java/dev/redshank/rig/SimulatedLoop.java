package dev.redshank.rig;

import dev.redshank.platform.Clock;
import dev.redshank.platform.EventLoop;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;

/** A node's event loop in a rig. Blocking work runs at the next poll, on the test's thread. */
final class SimulatedLoop extends EventLoop {
    private record Offloaded(String executor, Blocking work, Consumer<Optional<IOException>> whenDone) {}

    private final Rig rig;
    private final int host;
    private final Queue<Offloaded> offloaded = new ArrayDeque<>();
    private final List<Runnable> completions = new ArrayList<>();
    private RigNode.DiskState disk = RigNode.DiskState.WORKING;
    private boolean turnBegins;

    SimulatedLoop(Rig rig, int host, Clock clock) {
        super(clock);
        this.rig = rig;
        this.host = host;
    }

    void setDisk(RigNode.DiskState state) {
        disk = state;
    }

    void takeTurn() {
        turnBegins = true;
        serveEverything(0);
    }

    /** Runs the blocking work that is queued, and its callbacks, as a process does before it exits. */
    void finishOffloadedWork() {
        disk = disk == RigNode.DiskState.STALLED ? RigNode.DiskState.WORKING : disk;
        while (!offloaded.isEmpty() || !completions.isEmpty()) {
            runOffloaded();
            runCompletions();
        }
    }

    @Override
    public void offload(String executor, Blocking work, Consumer<Optional<IOException>> whenDone) {
        offloaded.add(new Offloaded(executor, work, whenDone));
        rig.network.noteActivity();
    }

    /** A poll in the middle of a turn comes from a load or a long command, and the other nodes run meanwhile. */
    @Override
    protected void pollLinks(long waitNanos) {
        if (!turnBegins) {
            rig.step();
        }
        turnBegins = false;
        if (disk != RigNode.DiskState.STALLED && !offloaded.isEmpty()) {
            runOffloaded();
            post(this::runCompletions);
        }
        rig.network.deliverTo(host);
    }

    @Override
    protected void wakeUp() {
        // A poll in a rig never waits.
    }

    private void runOffloaded() {
        while (!offloaded.isEmpty()) {
            Offloaded next = offloaded.remove();
            Optional<IOException> failure = attempt(next);
            completions.add(() -> next.whenDone().accept(failure));
        }
    }

    private void runCompletions() {
        while (!completions.isEmpty()) {
            completions.removeFirst().run();
        }
    }

    private Optional<IOException> attempt(Offloaded next) {
        if (disk == RigNode.DiskState.FULL && !next.executor().equals("dns")) {
            return Optional.of(new IOException("No space left on device"));
        }
        try {
            next.work().run();
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(e);
        }
    }
}
