package dev.redshank.cluster.sim;

import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.LinkEnd;
import dev.redshank.sim.FaultyNetwork;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Connections that keep their order, as TCP does, and the faults that can be laid on them. */
final class SimNetwork extends FaultyNetwork<SimNode> {
    /** Selects messages in flight. */
    interface Filter {
        boolean matches(SimNode from, SimNode to, Message message);
    }

    /** One end of a connection. */
    static final class End {
        final SimProcess process;
        final BusLink link;
        End other;
        long lastArrivalAtMs;

        End(SimProcess process, BusLink link) {
            this.process = process;
            this.link = link;
        }
    }

    private final Simulation simulation;

    private final Set<Route<SimNode>> rejected = new HashSet<>();
    private final List<Filter> drops = new ArrayList<>();

    double duplicateRate;

    SimNetwork(Simulation simulation) {
        super(simulation.random, simulation.nodes);
        this.simulation = simulation;
    }

    void isolate(SimNode node) {
        partition(List.of(node));
    }

    /**
     * One node's dials to the other are refused, and its links to it end in this way: broken by a firewall that resets, or
     * in order by a proxy that has stopped. The other node is told nothing.
     */
    void reject(SimNode from, SimNode to, LinkEnd how) {
        cut(from, to);
        cut(to, from);
        rejected.add(new Route<>(from, to));
        for (End end : List.copyOf(from.process.ends.values())) {
            if (end.other.process.node.equals(to)) {
                from.process.ends.remove(end.link);
                from.process.input(protocol -> protocol.onClosed(end.link, how));
            }
        }
    }

    void drop(Filter filter) {
        drops.add(filter);
    }

    @Override
    public void heal() {
        super.heal();
        rejected.clear();
        drops.clear();
    }

    @Override
    public void endFaults() {
        super.endFaults();
        duplicateRate = 0;
    }

    void dial(SimProcess caller, BusLink link, String ip) {
        simulation.scheduler.after(latencyMs(), () -> {
            SimNode callee = simulation.nodeAt(ip);
            if (rejected.contains(new Route<>(caller.node, callee))) {
                caller.input(protocol -> protocol.onClosed(link, LinkEnd.REFUSED));
            }
            if (callee == null || !joins(caller.node, callee)) {
                return;
            }
            if (callee.loading) {
                caller.input(protocol -> protocol.onConnected(link, caller.node.ip, callee.ip));
                caller.input(protocol -> protocol.onClosed(link, LinkEnd.END_OF_STREAM));
                return;
            }
            if (!callee.isUp()) {
                caller.input(protocol -> protocol.onClosed(link, LinkEnd.REFUSED));
                return;
            }
            End near = new End(caller, link);
            End far = new End(callee.process, callee.process.protocol.onAccepted(callee.ip, caller.node.ip));
            near.other = far;
            far.other = near;
            if (caller.isAlive() && !link.isClosed()) {
                caller.ends.put(link, near);
                far.process.ends.put(far.link, far);
                caller.input(protocol -> protocol.onConnected(link, caller.node.ip, callee.ip));
            }
        });
    }

    void send(End from, Message message) {
        End to = from.other;
        if (chance(lossRate)
                || drops.stream().anyMatch(drop -> drop.matches(from.process.node, to.process.node, message))) {
            return;
        }
        for (int copies = chance(duplicateRate) ? 2 : 1; copies > 0; copies--) {
            carry(from, () -> to.process.input(protocol -> protocol.onMessage(to.link, message)));
        }
    }

    void close(End from) {
        End to = from.other;
        carry(
                from,
                () -> to.process.input(protocol -> {
                    to.process.ends.remove(to.link);
                    protocol.onClosed(to.link, LinkEnd.END_OF_STREAM);
                }));
    }

    private void carry(End from, Runnable arrival) {
        long nowMs = simulation.scheduler.nowMs();
        long stallMs = chance(stallRate) ? simulation.random.nextLong(SimSettings.NODE_TIMEOUT_MS) : 0;
        from.lastArrivalAtMs = Math.max(from.lastArrivalAtMs, nowMs + latencyMs() + stallMs);
        simulation.scheduler.after(from.lastArrivalAtMs - nowMs, () -> {
            if (!isCut(from.process.node, from.other.process.node)) {
                arrival.run();
            }
        });
    }

    private long latencyMs() {
        return simulation.random.nextLong(1, 4);
    }
}
