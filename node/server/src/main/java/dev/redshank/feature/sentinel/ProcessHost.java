package dev.redshank.feature.sentinel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.acl.AccessSettings;
import dev.redshank.feature.pubsub.PubSub;
import dev.redshank.log.Log;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.resp.Resp;
import dev.redshank.sentinel.InstanceConnection;
import dev.redshank.sentinel.ReplyParser;
import dev.redshank.sentinel.ScriptCall;
import dev.redshank.sentinel.Sentinel;
import dev.redshank.sentinel.SentinelHost;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Runs a sentinel on the event loop, with real sockets, a real file and real scripts. */
public final class ProcessHost implements SentinelHost {
    private static final int SIMULATED_CRASH_STATUS = 99;

    private final OperatingSystem system;
    private final RandomGenerator secureRandom;
    private final ServerSettings serverSettings;
    private final AccessSettings accessSettings;
    private final PubSub pubSub;
    private final Log log;
    private final Clock clock;
    private final Loop loop;
    private final Network network;
    private final ConfigFile file;
    private final ScriptProcesses scripts;
    private final Map<InstanceConnection, Link> links = new HashMap<>();
    private @Nullable Sentinel sentinel;

    public ProcessHost(
            ConfigFile file,
            ScriptProcesses scripts,
            OperatingSystem system,
            RandomGenerator secureRandom,
            ServerSettings serverSettings,
            AccessSettings accessSettings,
            PubSub pubSub,
            Log log,
            Clock clock,
            Loop loop,
            Network network) {
        this.system = system;
        this.secureRandom = secureRandom;
        this.serverSettings = serverSettings;
        this.accessSettings = accessSettings;
        this.pubSub = pubSub;
        this.log = log;
        this.clock = clock;
        this.loop = loop;
        this.network = network;
        this.file = file;
        this.scripts = scripts;
    }

    Sentinel sentinel() {
        return requireNonNull(sentinel);
    }

    void load() {

        sentinel = new Sentinel(file.directives(), this, secureRandom);
        file.rewriteWith(sentinel::configLines);
    }

    void start() {
        file.writeAtStart();
        clock.advance();
        sentinel().start();
        loop.post(this::tick);
    }

    private void tick() {
        clock.advance();
        loop.after(sentinel().tick(), this::tick);
    }

    @Override
    public long nowMs() {
        return clock.elapsedMs();
    }

    @Override
    public Log log() {
        return log;
    }

    @Override
    public int port() {
        return serverSettings.clientPort(serverSettings.tls.replication.get());
    }

    @Override
    public String password() {
        return accessSettings.requirePass.get();
    }

    @Override
    public void dial(InstanceConnection connection, String ip, int port, long timeoutMs) {
        links.put(connection, network.dialPrimary(new Endpoint(ip, port), timeoutMs, new Handler(connection)));
    }

    @Override
    public void send(InstanceConnection connection, List<String> command) {
        requireNonNull(links.get(connection)).send(Resp.command(command.toArray(String[]::new)));
    }

    @Override
    public void close(InstanceConnection connection) {
        requireNonNull(links.remove(connection)).close();
    }

    @Override
    public void resolve(String name) {
        lookUp(name, _ -> {});
    }

    /** Resolves a name off the data thread, and tells the sentinel before the caller. */
    void lookUp(String name, Consumer<Optional<String>> then) {
        AtomicReference<String> found = new AtomicReference<>();
        loop.offload("dns", () -> found.set(network.resolve(name)), _ -> {
            Optional<String> ip = Optional.ofNullable(found.get());
            sentinel().onResolved(name, ip);
            then.accept(ip);
        });
    }

    @Override
    public void store() {
        file.write(sentinel()::onStored);
    }

    @Override
    public void publish(String channel, String message) {
        pubSub.deliverFromOutside(channel.getBytes(ISO_8859_1), message.getBytes(ISO_8859_1), false);
    }

    @Override
    public boolean isExecutable(String path) {
        return scripts.isExecutable(path);
    }

    @Override
    public void start(ScriptCall run) {
        scripts.start(run, status -> sentinel().onScriptEnded(run, status));
    }

    @Override
    public void kill(ScriptCall run) {
        scripts.kill(run);
    }

    @Override
    public void crash() {
        system.halt(SIMULATED_CRASH_STATUS);
    }

    /** A sentinel has no long commands, so a link's events never arrive in the middle of one. */
    private final class Handler implements LinkHandler {
        private final InstanceConnection connection;
        private final ReplyParser parser = new ReplyParser();

        Handler(InstanceConnection connection) {
            this.connection = connection;
        }

        @Override
        public void connected() {
            clock.advance();
            sentinel()
                    .onConnected(
                            connection,
                            requireNonNull(links.get(connection)).local().host());
        }

        @Override
        public void received(Slice bytes) {
            clock.advance();
            try {
                parser.feed(bytes.toString()).forEach(reply -> sentinel().onReply(connection, reply));
            } catch (ReplyParser.MalformedException e) {
                sentinel().onGarbled(connection, String.valueOf(e.getMessage()));
            }
        }

        @Override
        public void closed(CloseCause cause) {
            Link link = links.remove(connection);
            if (link != null) {
                log().debug("Link with " + link.remote() + " closed: " + cause.description());
            }
            sentinel().onClosed(connection);
        }
    }
}
