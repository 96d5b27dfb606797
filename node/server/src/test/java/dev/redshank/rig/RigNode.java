package dev.redshank.rig;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.config.CommandLine;
import dev.redshank.config.StartupException;
import dev.redshank.engine.CommandTable;
import dev.redshank.feature.metrics.HttpServers;
import dev.redshank.feature.metrics.Response;
import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.EventLoop;
import dev.redshank.platform.Network;
import dev.redshank.rig.disk.MemoryDisk;
import dev.redshank.server.InProcessNode;
import dev.redshank.store.Keyspace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One node of a {@link Rig}. It keeps its port and its files from one run to the next. */
public final class RigNode {
    /** How the node's blocking file work fares. */
    public enum DiskState {
        WORKING,
        STALLED,
        FULL
    }

    public static final String CONFIG_FILE = "redis.conf";

    private static final boolean PRINTS_LOG = Boolean.getBoolean("redshank.rig.log");

    /** One run of the node. */
    private record Run(InProcessNode node, SimulatedLoop loop, Allocator allocator) {}

    private final Rig rig;
    private final Host host;
    private final MachineClock clock;
    private final List<String> log = new ArrayList<>();
    private final List<FakeProcess> children = new ArrayList<>();
    private Supplier<Allocator> newAllocator = CheckingAllocator::new;
    private MemoryDisk disk = new MemoryDisk();
    private int port;
    private long maxDiskDelayNanos;
    private HttpServers.Pages pages;
    private Run run;
    private RigClient client;
    private boolean inTurn;
    private boolean frozen;
    private int exitStatus = -1;

    RigNode(Rig rig, int port, List<String> directives) {
        this.rig = rig;
        this.host = rig.network.addHost(this);
        this.clock = new MachineClock(rig);
        this.port = port;
        write(
                CONFIG_FILE,
                "port " + port + "\nsave \"\"\nenable-debug-command yes\n" + String.join("\n", directives) + "\n");
    }

    /** Uses the production allocator, which has slabs to defragment, in place of the one that finds leaks. */
    public RigNode withSlabs() {
        newAllocator = SlabAllocator::new;
        return this;
    }

    /** Runs the node until it has loaded its data. Throws {@link StartupException} if it refuses to start. */
    public RigNode start(String... arguments) {
        assertThat(run).as("the node's earlier run").isNull();
        CommandLine commandLine = CommandLine.parse(
                Stream.concat(Stream.of(CONFIG_FILE), Stream.of(arguments)).toList(), disk.directory());
        host.isOff = false;
        Clock ownClock = clock.newClock();
        SimulatedLoop loop = new SimulatedLoop(rig, host, clock, ownClock, this::nextDiskDelayNanos);
        Allocator allocator = newAllocator.get();
        InProcessNode node = new InProcessNode(
                commandLine,
                disk.directory(),
                this::record,
                ownClock,
                loop,
                rig.network.of(host),
                this::serveHttp,
                new SimulatedSystem(rig, allocator, children),
                allocator,
                rig.random.split());
        run = new Run(node, loop, allocator);
        exitStatus = -1;
        try {
            runExclusively(node::startAndLoad);
        } catch (StartupException refusal) {
            rig.network.shutDown(host);
            replaceDisk(disk.copy());
            run = null;
            throw refusal;
        }
        return this;
    }

    /** Ends the node as SIGKILL would: its files keep what it has written, and nothing more is. */
    public void crash() {
        assertThat(inTurn).as("whether the node is in the middle of a turn").isFalse();
        if (run != null) {
            MemoryDisk left = disk.copy();
            int logged = log.size();
            rig.network.shutDown(host);
            run.node().close();
            end();
            // The callbacks that ran to free the node's memory would never have run in a killed process.
            log.subList(logged, log.size()).clear();
            replaceDisk(left);
        }
    }

    /**
     * Crashes the node, perhaps in the middle of some file work, and drops or tears the writes that it has not synced. Its
     * peers hear nothing until it starts again.
     */
    public void cutPower() {
        List<MemoryDisk> outcomes = new ArrayList<>(List.of(disk.afterPowerCut(rig.random)));
        if (run != null && !inTurn) {
            sampleDisk(outcomes::add);
            run.loop().runNextOffloaded();
            disk.observe(() -> {});
        }
        crash();
        host.isOff = true;
        replaceDisk(outcomes.remove(rig.random.nextInt(outcomes.size())));
        outcomes.forEach(MemoryDisk::close);
    }

    /** Gives a node that is not running another address, such as one that another node has had. */
    public RigNode moveTo(String ip, int newPort) {
        assertThat(run).as("the node's run").isNull();
        host.ip = ip;
        write(CONFIG_FILE, read(CONFIG_FILE).replaceFirst("(?m)^port \\d+$", "port " + newPort));
        port = newPort;
        return this;
    }

    /** Until the node stops, gives the listener what a power cut might leave before each sync, rename and deletion. */
    public void sampleDisk(Consumer<MemoryDisk> listener) {
        MemoryDisk sampled = disk;
        sampled.observe(() -> listener.accept(sampled.afterPowerCut(rig.random)));
    }

    /** Crashes the node if it runs, and starts it on another disk. */
    public RigNode restartOn(MemoryDisk other) {
        crash();
        replaceDisk(other);
        return start();
    }

    /** The bytes of all files that are sure to outlast a power cut, one character each. */
    public String syncedContents() {
        return disk.syncedContents();
    }

    /** Makes the files outlast a power cut as they are now. */
    public void syncFiles() {
        disk.sync();
    }

    /** Crashes the node if it runs, and starts it again. */
    public RigNode restart(String... arguments) {
        crash();
        return start(arguments);
    }

    /** Sends SHUTDOWN with these options, and waits until the node has stopped. */
    public void shutDown(String options) {
        connect().send("SHUTDOWN " + options);
        rig.await("the node to stop", () -> !isRunning());
    }

    /** A frozen node takes no turns, as after SIGSTOP. */
    public void freeze(boolean freeze) {
        frozen = freeze;
    }

    public boolean isFrozen() {
        return frozen;
    }

    public void setDisk(DiskState state) {
        run.loop().setDisk(state);
    }

    /** Each piece of blocking file work takes a random time up to this, in this run and in later ones. */
    public void setDiskDelay(long maxMicros) {
        maxDiskDelayNanos = maxMicros * 1000;
    }

    public MachineClock clock() {
        return clock;
    }

    /** Whether the node is in the middle of a turn, such as a load, in which it cannot be crashed. */
    public boolean isBusy() {
        return inTurn;
    }

    public String ip() {
        return host.ip;
    }

    public boolean isRunning() {
        return run != null;
    }

    /** It is -1 unless the node has stopped of its own accord. */
    public int exitStatus() {
        return exitStatus;
    }

    public int port() {
        return port;
    }

    public RigClient connect() {
        return connect(SimulatedNetwork.LOOPBACK, port);
    }

    /** Connects from any address to any port. */
    public RigClient connect(String fromIp, int toPort) {
        return new RigClient(rig, fromIp, new Endpoint(host.ip, toPort));
    }

    /** Runs a command on a connection that is kept for that. */
    public Object call(String command) {
        return client().call(command);
    }

    public RigClient client() {
        if (client == null || client.isClosed()) {
            client = connect();
        }
        return client;
    }

    /** A field of INFO, or null. */
    public String info(String field) {
        return client().field("INFO everything", field);
    }

    public CompletableFuture<Response> httpRequest(String path) {
        return pages.get(path);
    }

    public Response httpGet(String path) {
        CompletableFuture<Response> response = httpRequest(path);
        rig.await("the page " + path, response::isDone);
        return response.join();
    }

    /** What the node has logged at level notice or above, over all its runs. */
    public List<String> log() {
        return Collections.unmodifiableList(log);
    }

    /** The programs that the node has started, over all its runs. */
    public List<FakeProcess> children() {
        return Collections.unmodifiableList(children);
    }

    /** A path in the node's directory. It is valid until the node next stops. */
    public Path file(String name) {
        return disk.directory().resolve(name);
    }

    public String read(String name) {
        try {
            return Files.readString(file(name), ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public RigNode write(String name, String contents) {
        try {
            Files.createDirectories(file(name).getParent());
            Files.writeString(file(name), contents, ISO_8859_1);
            syncFiles();
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The running node, for a test to look into. */
    public InProcessNode process() {
        return run.node();
    }

    public Keyspace keyspace() {
        return run.node().keyspace();
    }

    public CommandTable commands() {
        return run.node().commands();
    }

    Rig rig() {
        return rig;
    }

    Host host() {
        return host;
    }

    long dueNanos() {
        return run == null || inTurn || frozen ? Host.NEVER : run.loop().dueNanos();
    }

    void takeTurn() {
        runExclusively(run.loop()::takeTurn);
    }

    void release() {
        disk.close();
    }

    private void runExclusively(Runnable work) {
        inTurn = true;
        try {
            work.run();
        } catch (EventLoop.Stopped _) {
            exitStatus = run.node().close();
            run.loop().finishOffloadedWork();
            MemoryDisk left = disk.copy();
            rig.network.shutDown(host);
            end();
            replaceDisk(left);
        } catch (SimulatedSystem.Halted halted) {
            inTurn = false;
            crash();
            exitStatus = halted.status;
        } finally {
            inTurn = false;
        }
        if (run != null) {
            rig.turnEnded(this);
        }
    }

    private long nextDiskDelayNanos() {
        return maxDiskDelayNanos == 0 ? 0 : rig.random.nextLong(maxDiskDelayNanos);
    }

    private void end() {
        Run ended = run;
        run = null;
        client = null;
        frozen = false;
        ended.loop().finishOffloadedWork();
        ended.node().freeEverything();
        ended.loop().finishOffloadedWork();
        // A callback may have dialled, and that link would bring the ended run back to life during the next one.
        rig.network.shutDown(host);
        if (ended.allocator() instanceof CheckingAllocator checking) {
            checking.checkAllFreed();
        }
        Rig.releaseMemory(ended.allocator());
    }

    private void replaceDisk(MemoryDisk next) {
        disk.close();
        disk = next;
    }

    private Network.Listener serveHttp(List<String> addresses, int httpPort, HttpServers.Pages newPages) {
        pages = newPages;
        return () -> pages = null;
    }

    private void record(Log.Level level, String message) {
        if (message.startsWith("Internal error")) {
            throw new AssertionError(message);
        }
        if (level.compareTo(Log.Level.NOTICE) >= 0) {
            log.add(message);
            if (PRINTS_LOG) {
                String address = host.ip.equals(SimulatedNetwork.LOOPBACK) ? Integer.toString(port) : host.ip;
                System.out.println(rig.unixMs() - Rig.START_UNIX_MS + " ms " + address + " " + message);
            }
        }
    }
}
