package dev.redshank.server;

import dev.redshank.config.CommandLine;
import dev.redshank.config.ConfigLoader;
import dev.redshank.engine.Client;
import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Function;

/** A node in this process with no sockets, timers or disk, for tests that must see inside the JVM or run very fast. */
public final class NodeRig implements Loop, Network {
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Node node;

    /** A connection that counts what it is sent. */
    public static final class Pipe implements Link {
        private static final Endpoint ADDRESS = new Endpoint("127.0.0.1", 1);

        private LinkHandler handler = LinkHandler.DEAF;
        private long sentBytes;

        public long sentBytes() {
            return sentBytes;
        }

        @Override
        public void send(Slice bytes) {
            sentBytes += bytes.length();
        }

        @Override
        public void send(byte[] bytes) {
            sentBytes += bytes.length;
        }

        @Override
        public long unsentBytes() {
            return 0;
        }

        @Override
        public void pauseReading(boolean paused) {}

        @Override
        public void handOver(LinkHandler next) {
            handler = next;
        }

        @Override
        public void closeAfterSending() {
            close();
        }

        @Override
        public void close() {
            handler = LinkHandler.DEAF;
        }

        @Override
        public Endpoint local() {
            return ADDRESS;
        }

        @Override
        public Endpoint remote() {
            return ADDRESS;
        }

        @Override
        public int descriptor() {
            return -1;
        }
    }

    public NodeRig(Allocator allocator, Log log, String... arguments) {
        Settings settings = new Settings();
        new ConfigLoader(settings.config, settings.persistence.dir::get)
                .load(CommandLine.parse(List.of(arguments)), InputStream.nullInputStream());
        node = new Node(new Environment(settings, Optional.empty(), log, Clock.system(), this, this, allocator));
        node.start();
    }

    public Node node() {
        return node;
    }

    public Pipe connect() {
        Pipe pipe = new Pipe();
        pipe.handOver(node.clients().accept(pipe));
        return pipe;
    }

    /** Delivers bytes and takes turns until nothing is left to do. */
    public void feed(Pipe pipe, Slice bytes) {
        pipe.handler.received(bytes);
        settle();
    }

    public void disconnectAll() {
        node.clients().all().forEach(Client::close);
        settle();
    }

    private void settle() {
        do {
            serveEverything(0);
        } while (node.hasWork() || !tasks.isEmpty());
    }

    @Override
    public void post(Runnable task) {
        tasks.add(task);
    }

    @Override
    public Timer after(long delayMs, Runnable task) {
        return () -> {};
    }

    @Override
    public Timer onNextBeat(long periodMs, Runnable task) {
        return after(periodMs, task);
    }

    @Override
    public void start(Job job) {
        post(() -> {
            while (job.step()) {}
        });
    }

    @Override
    public void offload(String lane, Blocking work, Consumer<Optional<IOException>> whenDone) {
        post(() -> whenDone.accept(Optional.of(new IOException("this node has no disk"))));
    }

    @Override
    public void serveEverything(long maxWaitMs) {
        node.runCommands();
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
        node.flush();
    }

    @Override
    public void serveClients(long maxWaitMs) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void serveLinks(long maxWaitMs) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void stop() {
        throw new UnsupportedOperationException();
    }

    @Override
    public String name() {
        return "none";
    }

    @Override
    public Link dial(Endpoint target, long timeoutMs, LinkHandler handler) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Link dialPrimary(Endpoint target, long timeoutMs, LinkHandler handler) {
        return dial(target, timeoutMs, handler);
    }

    @Override
    public Listener listen(List<String> addresses, int port, Service service, Function<Link, LinkHandler> acceptor) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Listener listenOnUnixSocket(Path path, Function<Link, LinkHandler> acceptor) {
        throw new UnsupportedOperationException();
    }
}
