package dev.redshank.cluster.sim;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.ProtocolEnvironment;
import dev.redshank.cluster.core.QuorumRecord;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.cluster.migration.Moves;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.protocol.StoreGate;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.log.Log;
import dev.redshank.sim.PausableProcess;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a node, from start to crash: the production protocol in a simulated host. */
final class SimProcess implements StoreGate.Host {
    private static final long REPLICATION_INTERVAL_MS = 50;

    final SimNode node;
    final SimData data = new SimData();
    final Map<BusLink, SimNetwork.End> ends = new LinkedHashMap<>();
    final List<Body.Publish> delivered = new ArrayList<>();
    final ClusterProtocol protocol;
    final StoreGate gate;
    final SimCommits commits;
    private final Simulation simulation;
    private final PausableProcess life;
    private final Set<MoveJob> transfers = new HashSet<>();

    SimProcess(Simulation simulation, SimNode node, Topology topology) {
        this.simulation = simulation;
        this.node = node;
        this.life = new PausableProcess(simulation.scheduler);
        if (node.keepsData) {
            data.copyFrom(node.process.data);
        } else if (node.snapshot != null) {
            data.copyFrom(node.snapshot);
        }
        data.currentGeneration = topology::dataGeneration;
        Log log = (_, message) -> simulation.trace(node + ": " + message);
        protocol = new ClusterProtocol(
                topology, new ProtocolEnvironment(node.settings, simulation, simulation.random, data, log));
        commits = new SimCommits(simulation, this);
        gate = new StoreGate(protocol, this);
        gate.flush();
        later(simulation.random.nextInt(100), this::tick);
        later(simulation.random.nextLong(REPLICATION_INTERVAL_MS), this::writeOrReplicate);
    }

    boolean isAlive() {
        return life.isAlive();
    }

    void input(Consumer<ClusterProtocol> input) {
        life.execute(() -> {
            boolean wasReplica = !protocol.topology().myself().isPrimary();
            NodeId shard = protocol.topology().myself().shardId();
            input.accept(protocol);
            gate.flush();
            commits.update();
            data.stale |= !shard.equals(protocol.topology().myself().shardId());
            simulation.invariants.afterEvent(node, wasReplica);
            startTransfers();
        });
    }

    void moves(Consumer<Moves> input) {
        input(_ -> protocol.administer(admin -> input.accept(admin.moves())));
    }

    private void startTransfers() {
        for (MoveJob job : protocol.moves().jobs().running()) {
            if (job.state() == MoveJob.State.SNAPSHOTTING && transfers.add(job)) {
                new SimTransfer(simulation, this, job);
            }
        }
    }

    private void note(NodeId id, @Nullable Move move) {
        simulation.trace(
                node + (move == null ? " erases " : " records " + move.stage() + " " + move.epoch() + " of ") + id);
        data.note(id, move);
        for (SimNode other : simulation.nodes) {
            ClusterMember view = node.viewOf(other);
            NodeId shard = node.myself().shardId();
            if (other.myself().shardId().equals(shard)
                    && (view.isFailed() || !view.shardId().equals(shard))) {
                other.process.data.stale = true;
            }
        }
        simulation.scheduler.after(0, () -> moves(_ -> {}));
    }

    void pause() {
        life.pause();
    }

    void resume() {
        life.resume();
    }

    boolean isRunning() {
        return life.isRunning();
    }

    void kill() {
        life.kill();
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
                    && data.isWritable()
                    && data.canCommit
                    && protocol.topology().myself().isVoter()) {
                data.offset++;
                simulation.keys.writeTo(this);
                data.lastWrite = data.offset;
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
                && upstream.process.commits.servesSync()
                && (upstream.process.data.upstreamIp == null || upstream.process.data.linkUp);
        if (data.linkUp) {
            List<Move> before = data.moves();
            data.copyFrom(upstream.process.data);
            data.generation = protocol.topology().dataGeneration();
            commits.acknowledgeTo(upstream.process);
            if (!data.moves().equals(before)) {
                protocol.administer(_ -> {});
            }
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
    public void perform(ClusterEffect effect) {
        switch (effect) {
            case ClusterEffect.Send(BusLink link, Message message) -> {
                simulation.invariants.onSend(node, message);
                if (ends.containsKey(link)) {
                    simulation.network.send(ends.get(link), message);
                }
            }
            case ClusterEffect.Dial(BusLink link, NodeAddress address) ->
                simulation.network.dial(this, link, address.ip());
            case ClusterEffect.Close(BusLink link) ->
                Optional.ofNullable(ends.remove(link)).ifPresent(simulation.network::close);
            case ClusterEffect.ReplicateFrom from -> data.replicateFrom(from.ip());
            case ClusterEffect.BecomePrimary _ -> {
                data.replicateFrom(null);
                data.generation = protocol.topology().dataGeneration();
            }
            case ClusterEffect.SetSyncReplicas(int count) -> node.settings.syncReplicas = count;
            case ClusterEffect.RequireTwoZones _ -> {}
            case ClusterEffect.PauseWrites _ -> data.writesPaused = true;
            case ClusterEffect.ResumeWrites _ -> data.writesPaused = false;
            case ClusterEffect.DropSlot(int slot) -> data.drop(slot);
            case ClusterEffect.DropAllKeys _ -> data.dropAll();
            case ClusterEffect.RecordMove(Move move) -> note(move.id(), move);
            case ClusterEffect.RecordQuorums(QuorumRecord quorumRecord) -> {
                simulation.trace(node + " records the quorums " + quorumRecord.text());
                data.note(quorumRecord);
                Optional.ofNullable(protocol.leadership().leaderState()).ifPresent(LeaderState::onRecorded);
                simulation.scheduler.after(0, () -> moves(_ -> {}));
            }
            case ClusterEffect.EraseMove(NodeId id) -> note(id, null);
            case ClusterEffect.Deliver(Body.Publish publish) -> delivered.add(publish);
        }
    }
}
