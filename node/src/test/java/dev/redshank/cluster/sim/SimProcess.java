package dev.redshank.cluster.sim;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.core.Effect;
import dev.redshank.cluster.core.Environment;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.protocol.StoreGate;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.log.Log;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;

/** One run of a node, from start to crash: the production protocol in a simulated host. */
final class SimProcess implements StoreGate.Host {
    private static final long REPLICATION_INTERVAL_MS = 50;

    final SimNode node;
    final SimData data = new SimData();
    final Map<BusLink, SimNetwork.End> ends = new LinkedHashMap<>();
    final List<Body.Publish> delivered = new ArrayList<>();
    final ClusterProtocol protocol;
    final StoreGate gate;
    private final Simulation simulation;
    private final Queue<Consumer<ClusterProtocol>> backlog = new ArrayDeque<>();
    private boolean alive = true;
    private boolean frozen;

    SimProcess(Simulation simulation, SimNode node, Topology topology) {
        this.simulation = simulation;
        this.node = node;
        Log log = (_, message) -> simulation.trace(node + ": " + message);
        protocol = new ClusterProtocol(
                topology, new Environment(node.settings, simulation.scheduler, simulation.random, data, log));
        gate = new StoreGate(protocol, this);
        gate.flush();
        later(simulation.random.nextInt(100), this::tick);
        later(simulation.random.nextLong(REPLICATION_INTERVAL_MS), this::writeOrReplicate);
    }

    boolean isAlive() {
        return alive;
    }

    void input(Consumer<ClusterProtocol> input) {
        if (frozen) {
            backlog.add(input);
        } else if (alive) {
            boolean wasReplica = !protocol.topology().myself().isPrimary();
            input.accept(protocol);
            gate.flush();
            simulation.invariants.afterEvent(node, wasReplica);
        }
    }

    void setFrozen(boolean value) {
        frozen = value;
        while (!frozen && !backlog.isEmpty()) {
            input(backlog.remove());
        }
    }

    boolean isRunning() {
        return alive && !frozen;
    }

    void kill() {
        alive = false;
        ends.values().forEach(simulation.network::close);
    }

    private void later(long delayMs, Runnable action) {
        simulation.scheduler.after(delayMs, () -> input(_ -> action.run()));
    }

    private void tick() {
        protocol.tick();
        later(protocol.tickIntervalMs(), this::tick);
    }

    private void writeOrReplicate() {
        later(REPLICATION_INTERVAL_MS, this::writeOrReplicate);
        if (data.upstreamIp == null) {
            if (protocol.isOk()
                    && !data.writesPaused
                    && protocol.topology().myself().isVoter()) {
                data.offset++;
            }
            return;
        }
        SimNode upstream = simulation.nodeAt(data.upstreamIp);
        data.linkUp = upstream != null
                && !node.syncStalled
                && (data.linkUp || protocol.isPrimaryVerified())
                && upstream.process.isRunning()
                && simulation.network.joins(node, upstream)
                && !upstream.process.protocol.isRecovering()
                && (upstream.process.data.upstreamIp == null || upstream.process.data.linkUp);
        if (data.linkUp) {
            data.copyFrom(upstream.process.data);
        }
    }

    @Override
    public void store(String contents) {
        later(1 + simulation.random.nextLong(node.maxDiskDelayMs), () -> {
            node.disk = contents;
            gate.onStored();
        });
    }

    @Override
    public void perform(Effect effect) {
        switch (effect) {
            case Effect.Send(BusLink link, Message message) -> {
                simulation.invariants.onSend(node, message);
                if (ends.containsKey(link)) {
                    simulation.network.send(ends.get(link), message);
                }
            }
            case Effect.Dial(BusLink link, NodeAddress address) -> simulation.network.dial(this, link, address.ip());
            case Effect.Close(BusLink link) ->
                Optional.ofNullable(ends.remove(link)).ifPresent(simulation.network::close);
            case Effect.ReplicateFrom from -> data.replicateFrom(from.ip());
            case Effect.BecomePrimary _ -> data.replicateFrom(null);
            case Effect.PauseWrites _ -> data.writesPaused = true;
            case Effect.ResumeWrites _ -> data.writesPaused = false;
            case Effect.DropSlot(int slot) -> data.slotsWithKeys.clear(slot);
            case Effect.DropAllKeys _ -> data.slotsWithKeys.clear();
            case Effect.Deliver(Body.Publish publish) -> delivered.add(publish);
        }
    }
}
