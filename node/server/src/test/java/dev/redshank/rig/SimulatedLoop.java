package dev.redshank.rig;

import dev.redshank.platform.Clock;
import dev.redshank.platform.EventLoop;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** A node's event loop in a rig. It takes a turn only when a real one would wake, and runs blocking work in a poll. */
final class SimulatedLoop extends EventLoop {
    private static final long MAX_IDLE_NANOS = 1_000_000_000;

    private record Offloaded(
            long dueNanos, long sequence, String executor, Blocking work, Consumer<Optional<IOException>> whenDone) {}

    private final Rig rig;
    private final Host host;
    private final MachineClock machineClock;
    private final Clock clock;
    private final LongSupplier diskDelayNanos;
    private final Queue<Offloaded> offloaded =
            new PriorityQueue<>(Comparator.comparingLong(Offloaded::dueNanos).thenComparingLong(Offloaded::sequence));
    private final Map<String, Long> busyUntilNanos = new HashMap<>();
    private final List<Runnable> completions = new ArrayList<>();
    private RigNode.DiskState disk = RigNode.DiskState.WORKING;
    private long sequence;
    private long turnDueNanos;
    private boolean turnBegins;

    SimulatedLoop(Rig rig, Host host, MachineClock machineClock, Clock clock, LongSupplier diskDelayNanos) {
        super(clock);
        this.rig = rig;
        this.host = host;
        this.machineClock = machineClock;
        this.clock = clock;
        this.diskDelayNanos = diskDelayNanos;
    }

    void setDisk(RigNode.DiskState state) {
        disk = state;
    }

    /** When the next turn is due, in the rig's time. */
    long dueNanos() {
        return Math.min(turnDueNanos, inputDueNanos());
    }

    void takeTurn() {
        turnBegins = true;
        serveEverything(0);
        turnDueNanos = machineClock.rigNanosAt(clock.nanos() + Math.clamp(idleNanos(), 0, MAX_IDLE_NANOS));
    }

    /** Runs the blocking work that is queued, and its callbacks, as a process does before it exits. */
    void finishOffloadedWork() {
        disk = disk == RigNode.DiskState.STALLED ? RigNode.DiskState.WORKING : disk;
        while (!offloaded.isEmpty() || !completions.isEmpty()) {
            runOffloaded(Host.NEVER);
            runCompletions();
        }
    }

    /** Runs the oldest blocking work that is queued, whose callback is then due. */
    void runNextOffloaded() {
        if (disk == RigNode.DiskState.WORKING && !offloaded.isEmpty()) {
            run(offloaded.remove());
        }
    }

    @Override
    public void offload(String executor, Blocking work, Consumer<Optional<IOException>> whenDone) {
        long dueNanos = Math.max(rig.nanos() + diskDelayNanos.getAsLong(), busyUntilNanos.getOrDefault(executor, 0L));
        busyUntilNanos.put(executor, dueNanos);
        offloaded.add(new Offloaded(dueNanos, sequence++, executor, work, whenDone));
    }

    /** A poll in the middle of a turn comes from a load or a long command, and the other nodes run meanwhile. */
    @Override
    protected void pollLinks(long waitNanos) {
        if (!turnBegins) {
            rig.step(Math.min(rig.nanos() + Math.clamp(waitNanos, 0, MAX_IDLE_NANOS), inputDueNanos()));
        }
        turnBegins = false;
        if (diskDueNanos() <= rig.nanos()) {
            runOffloaded(rig.nanos());
            post(this::runCompletions);
        }
        host.poll(rig.nanos());
    }

    @Override
    protected void wakeUp() {
        turnDueNanos = 0;
    }

    private long inputDueNanos() {
        return Math.min(host.dueNanos(), diskDueNanos());
    }

    private long diskDueNanos() {
        return disk == RigNode.DiskState.STALLED || offloaded.isEmpty()
                ? Host.NEVER
                : offloaded.element().dueNanos();
    }

    private void runOffloaded(long untilNanos) {
        while (!offloaded.isEmpty() && offloaded.element().dueNanos() <= untilNanos) {
            run(offloaded.remove());
        }
    }

    private void run(Offloaded next) {
        Optional<IOException> failure = attempt(next);
        completions.add(() -> next.whenDone().accept(failure));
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
