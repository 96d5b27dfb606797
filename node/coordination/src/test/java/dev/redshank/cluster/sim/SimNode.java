package dev.redshank.cluster.sim;

import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.cluster.topology.NodesParser;
import dev.redshank.cluster.topology.Topology;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A machine: an address, a disk that holds nodes.conf, and the process that runs or last ran there. */
final class SimNode {
    final SimSettings settings = new SimSettings();
    private final Simulation simulation;
    private final int number;
    String ip;
    String disk = "";
    long maxDiskDelayMs = 4;
    boolean syncStalled;
    boolean loading;
    /** As with an AOF that syncs every write. Otherwise the data is lost when the process ends. */
    boolean keepsData;

    /** The next start loads this, as from an RDB file, whatever has been written since. */
    @Nullable
    SimData snapshot;

    SimProcess process;

    SimNode(Simulation simulation, int number) {
        this.simulation = simulation;
        this.number = number;
        this.ip = simulation.freshIp();
    }

    void start() {
        simulation.trace(this + " starts at " + ip);
        try {
            Topology topology = disk.isEmpty() ? Topology.fresh(simulation.random) : NodesParser.parse(disk);
            process = new SimProcess(simulation, this, topology);
        } catch (NodesParser.CorruptException e) {
            throw new AssertionError(this + " refuses its own file:\n" + disk, e);
        }
    }

    /** Like kill -9: links close, and a write that was not finished is lost. */
    void kill() {
        simulation.trace(this + " is killed");
        process.kill();
    }

    void save() {
        snapshot = new SimData();
        snapshot.copyFrom(process.data);
    }

    void startElsewhere() {
        ip = simulation.freshIp();
        start();
    }

    boolean isUp() {
        return process.isAlive();
    }

    void admin(Consumer<ClusterAdmin> request) {
        process.protocol.administer(request);
        process.gate.flush();
        process.commits.update();
    }

    void meet(SimNode other) {
        admin(admin -> admin.meet(SimSettings.PORTS.withIp(other.ip)));
    }

    Topology topology() {
        return process.protocol.topology();
    }

    ClusterMember myself() {
        return topology().myself();
    }

    String id() {
        return myself().id().text();
    }

    /** This node's view of another, or null if it does not know it. */
    @Nullable
    ClusterMember viewOf(SimNode other) {
        return topology().find(other.myself().id());
    }

    boolean isPrimary() {
        return myself().isPrimary();
    }

    boolean isReplicaOf(SimNode other) {
        return myself().isReplicaOf(other.myself());
    }

    boolean isOk() {
        return process.protocol.isOk();
    }

    long offset() {
        return process.data.offset;
    }

    @Override
    public String toString() {
        return "node" + number;
    }
}
