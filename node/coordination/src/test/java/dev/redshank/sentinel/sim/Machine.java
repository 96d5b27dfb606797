package dev.redshank.sentinel.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** A host with one process, which can be paused, killed and started again. */
abstract class Machine {
    final Simulation simulation;
    final List<SimNetwork.Socket> sockets = new ArrayList<>();
    String ip;
    private final Queue<Runnable> backlog = new ArrayDeque<>();
    private boolean up;
    private boolean paused;
    private int life;

    Machine(Simulation simulation, String ip) {
        this.simulation = simulation;
        this.ip = ip;
    }

    abstract void boot();

    /** Answers a command that arrived on a socket that it accepted. */
    abstract void serve(SimNetwork.Socket socket, List<String> command);

    boolean isUp() {
        return up;
    }

    void start() {
        if (!up) {
            up = true;
            simulation.note(this, "starts");
            boot();
        }
    }

    void kill() {
        simulation.note(this, "is killed");
        up = false;
        paused = false;
        life++;
        backlog.clear();
        List.copyOf(sockets).forEach(SimNetwork.Socket::close);
    }

    void pause() {
        simulation.note(this, "is paused");
        paused = up;
    }

    void resume() {
        if (paused) {
            simulation.note(this, "resumes");
            paused = false;
            while (!backlog.isEmpty()) {
                backlog.remove().run();
            }
        }
    }

    /** Runs the action in the process: now, when a pause ends, or never if it is dead. */
    void execute(Runnable action) {
        if (paused) {
            backlog.add(action);
        } else if (up) {
            action.run();
        }
    }

    /** A timer of the present process, which dies with it. */
    void after(long delayMs, Runnable action) {
        int owner = life;
        simulation.after(delayMs, () -> {
            if (life == owner) {
                execute(action);
            }
        });
    }
}
