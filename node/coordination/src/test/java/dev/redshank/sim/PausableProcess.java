package dev.redshank.sim;

import java.util.ArrayDeque;
import java.util.Queue;

/** The life of one process, from its start to its death. While it is paused, as by SIGSTOP, its inputs queue up. */
public final class PausableProcess {
    private final Scheduler scheduler;
    private final Queue<Runnable> backlog = new ArrayDeque<>();
    private boolean alive = true;
    private boolean paused;

    public PausableProcess(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    public boolean isAlive() {
        return alive;
    }

    public boolean isRunning() {
        return alive && !paused;
    }

    public void pause() {
        paused = true;
    }

    public void resume() {
        paused = false;
        while (isRunning() && !backlog.isEmpty()) {
            backlog.remove().run();
        }
    }

    public void kill() {
        alive = false;
        backlog.clear();
    }

    /** Runs the action now, when the pause ends, or never if the process is dead. */
    public void execute(Runnable action) {
        if (isRunning()) {
            action.run();
        } else if (alive) {
            backlog.add(action);
        }
    }

    /** Sets a timer, which dies with the process. */
    public void after(long delayMs, Runnable action) {
        scheduler.after(delayMs, () -> execute(action));
    }
}
