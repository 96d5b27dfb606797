package dev.redshank.sentinel.sim;

import dev.redshank.sentinel.InstanceReply;
import dev.redshank.sim.FaultyNetwork;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Connections that keep their order, as TCP does. A lost packet therefore delays its stream, silences it for good, or
 * resets it. What is sent into a partition arrives when that heals, unless the stream has died meanwhile.
 */
final class SimNetwork extends FaultyNetwork<Machine> {
    private static final long RETRANSMIT_MS = 200;

    /** One end of a connection. */
    final class Socket {
        final Machine machine;
        Consumer<InstanceReply> onReply = _ -> {};
        Runnable onClosed = () -> {};
        boolean subscribed;

        @Nullable
        List<List<String>> transaction;

        /** Commands behind one that the server has not answered yet. */
        final Queue<List<String>> waiting = new ArrayDeque<>();

        private final Queue<Runnable> inFlight = new ArrayDeque<>();
        private Socket other = this;
        private boolean closed;
        private boolean silenced;

        private Socket(Machine machine) {
            this.machine = machine;
            machine.sockets.add(this);
        }

        void request(List<String> command) {
            carry(() -> other.machine.serve(other, command));
        }

        void reply(InstanceReply reply) {
            carry(() -> other.onReply.accept(reply));
        }

        void close() {
            carry(other::broke);
            closed = true;
            machine.sockets.remove(this);
        }

        private void broke() {
            if (!closed) {
                close();
                onClosed.run();
            }
        }

        private void carry(Runnable arrival) {
            if (closed || silenced) {
                return;
            }
            if (chance(lossRate)) {
                silenced = true;
                if (simulation.random.nextBoolean()) {
                    machine.after(RETRANSMIT_MS, this::broke);
                }
                return;
            }
            inFlight.add(arrival);
            if (inFlight.size() == 1) {
                simulation.scheduler.after(latencyMs(), this::arrive);
            }
        }

        private void arrive() {
            if (isCut(machine, other.machine)) {
                simulation.scheduler.after(RETRANSMIT_MS, this::arrive);
                return;
            }
            List<Runnable> arrivals = List.copyOf(inFlight);
            inFlight.clear();
            for (Runnable arrival : arrivals) {
                other.machine.execute(() -> {
                    if (!other.closed) {
                        arrival.run();
                    }
                });
            }
        }
    }

    private final Simulation simulation;

    SimNetwork(Simulation simulation) {
        super(simulation.random, simulation.machines);
        this.simulation = simulation;
    }

    @Override
    public void partition(List<? extends Machine> side) {
        side.forEach(machine -> simulation.note(machine, "is partitioned"));
        super.partition(side);
    }

    /** Gives the caller its end, or nothing if the connection was refused or timed out. */
    void dial(Machine caller, String ip, long timeoutMs, Consumer<Optional<Socket>> outcome) {
        caller.after(latencyMs(), () -> {
            Machine callee = simulation.machineAt(ip);
            if (callee == null || !joins(caller, callee)) {
                caller.after(timeoutMs, () -> outcome.accept(Optional.empty()));
            } else if (!callee.isUp()) {
                outcome.accept(Optional.empty());
            } else {
                Socket near = new Socket(caller);
                near.other = new Socket(callee);
                near.other.other = near;
                outcome.accept(Optional.of(near));
            }
        });
    }

    private long latencyMs() {
        return simulation.random.nextLong(1, chance(stallRate) ? 2 * Simulation.DOWN_AFTER_MS : 4);
    }
}
