package dev.redshank.feature.bus;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.cluster.core.ProtocolEnvironment;
import dev.redshank.cluster.proof.BusSecrets;
import dev.redshank.cluster.protocol.ClusterProtocol;
import dev.redshank.cluster.protocol.StoreGate;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.NodeAddress;
import dev.redshank.cluster.topology.Topology;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.MemoryHeadroom;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Runs the protocol on the event loop: gives it ticks, sockets and a file, and passes on what concerns the data. */
public final class ClusterDriver {
    private static final long SWEEP_INTERVAL_MS = 100;

    /** The part of the node that acts on the protocol's effects and state. */
    public interface Owner {
        /** Carries out an effect that is not about bus links. */
        void perform(ClusterEffect effect);

        /** The protocol has handled an input, and its effects have been carried out. */
        void settled();
    }

    private final Consumer<String> onStoreFailure;
    private final Loop loop;
    private final Clock clock;
    private final NodesFile file;
    private final LateBound<Owner> owner;
    private final ClusterProtocol protocol;
    private final StoreGate gate;
    private final BusTransport transport;
    private Loop.Timer timer = () -> {};
    private long tickIntervalMs;
    private long tickedAtMs;
    private boolean inInput;

    public ClusterDriver(
            NodesFile file,
            Topology topology,
            ProtocolEnvironment environment,
            Loop loop,
            Clock clock,
            Network network,
            MemoryHeadroom headroom,
            LateBound<Owner> owner,
            RandomGenerator secureRandom,
            Consumer<String> onStoreFailure) {
        this.onStoreFailure = onStoreFailure;
        this.loop = loop;
        this.clock = clock;
        this.file = file;
        this.owner = owner;
        this.protocol = new ClusterProtocol(topology, environment);
        this.gate = new StoreGate(protocol, new Host());
        this.transport = new BusTransport(network, headroom, environment, this, secureRandom);
    }

    public void start(BusSecrets secrets) {
        transport.start(secrets);
        tick();
        sweep();
    }

    public ClusterProtocol protocol() {
        return protocol;
    }

    public StoreGate gate() {
        return gate;
    }

    public BusTransport transport() {
        return transport;
    }

    /**
     * Gives the protocol an input and carries out its effects. Every input goes through here, so that none is left
     * undone.
     */
    public void input(Consumer<ClusterProtocol> input) {
        boolean nested = inInput;
        inInput = true;
        try {
            input.accept(protocol);
            gate.flush();
        } finally {
            inInput = nested;
        }
        if (protocol.tickIntervalMs() < tickIntervalMs) {
            scheduleTick();
        }
        owner.get().settled();
    }

    /** Gives the input between commands. */
    void inputSoon(Consumer<ClusterProtocol> input) {
        loop.post(() -> input(input));
    }

    /** Sends a pub/sub message. It changes no state, so it is safe in the middle of a command. */
    public void publish(Body.Publish message) {
        protocol.publish(message);
        gate.flush();
    }

    long tickedAtMs() {
        return tickedAtMs;
    }

    /** Like {@link #publish}, it is safe in the middle of a command, but not of an input, whose state may be half changed. */
    void keepAlive() {
        if (!inInput) {
            protocol.keepAlive();
            gate.flush();
        }
    }

    private void tick() {
        tickedAtMs = clock.elapsedMs();
        input(ClusterProtocol::tick);
        scheduleTick();
    }

    private void scheduleTick() {
        timer.cancel();
        tickIntervalMs = protocol.tickIntervalMs();
        timer = loop.onNextTick(tickIntervalMs, this::tick);
    }

    private void sweep() {
        transport.sweep();
        loop.onNextTick(SWEEP_INTERVAL_MS, this::sweep);
    }

    private final class Host implements StoreGate.Host {
        @Override
        public void perform(ClusterEffect effect) {
            switch (effect) {
                case ClusterEffect.Send(BusLink link, Message message) -> transport.send(link, message);
                case ClusterEffect.Dial(BusLink link, NodeAddress address) -> transport.dial(link, address);
                case ClusterEffect.Close(BusLink link) -> transport.close(link);
                default -> owner.get().perform(effect);
            }
        }

        @Override
        public void store(String contents) {
            loop.offload(
                    "cluster",
                    () -> file.write(contents),
                    failure -> failure.ifPresentOrElse(
                            cause -> onStoreFailure.accept("cannot write " + file + ": " + Disk.describe(cause)),
                            gate::onStored));
        }
    }
}
