package dev.redshank.sentinel.sim;

import dev.redshank.sim.PausableProcess;
import java.util.ArrayList;
import java.util.List;

/** A host with one process, which can be paused, killed and started again. */
abstract class Machine {
    final Simulation simulation;
    final List<SimNetwork.Socket> sockets = new ArrayList<>();
    String ip;
    /** The process that runs or last ran here, or a dead one before the first start. */
    private PausableProcess process;

    Machine(Simulation simulation, String ip) {
        this.simulation = simulation;
        this.ip = ip;
        process = new PausableProcess(simulation.scheduler);
        process.kill();
    }

    abstract void boot();

    /** Answers a command that arrived on a socket that it accepted. */
    abstract void serve(SimNetwork.Socket socket, List<String> command);

    boolean isUp() {
        return process.isAlive();
    }

    void start() {
        if (!isUp()) {
            process = new PausableProcess(simulation.scheduler);
            simulation.note(this, "starts");
            boot();
        }
    }

    void kill() {
        simulation.note(this, "is killed");
        process.kill();
        List.copyOf(sockets).forEach(SimNetwork.Socket::close);
    }

    void pause() {
        simulation.note(this, "is paused");
        process.pause();
    }

    void resume() {
        if (isUp() && !process.isRunning()) {
            simulation.note(this, "resumes");
            process.resume();
        }
    }

    void execute(Runnable action) {
        process.execute(action);
    }

    void after(long delayMs, Runnable action) {
        process.after(delayMs, action);
    }
}
