package dev.redshank.feature.sentinel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.redshank.log.Log;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.resp.Resp;
import dev.redshank.sentinel.InstanceConnection;
import dev.redshank.sentinel.ReplyParser;
import dev.redshank.sentinel.ScriptCall;
import dev.redshank.sentinel.Sentinel;
import dev.redshank.sentinel.SentinelHost;
import dev.redshank.server.Node;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.security.Security;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a sentinel on the event loop, with real sockets, a real file and real scripts. */
final class ProcessHost implements SentinelHost {
    private static final int SIMULATED_CRASH_STATUS = 99;

    private final Node node;
    private final ConfigFile file;
    private final ScriptProcesses scripts;
    private final Map<InstanceConnection, Link> links = new HashMap<>();
    private @Nullable Sentinel sentinel;

    ProcessHost(Node node) {
        this.node = node;
        this.file = new ConfigFile(node);
        this.scripts = new ScriptProcesses(node, (run, status) -> sentinel().onScriptEnded(run, status));
    }

    Sentinel sentinel() {
        return requireNonNull(sentinel);
    }

    void load() {
        // By default the JVM keeps an answer of DNS for 30 s and a failure for 10, which would delay a failover.
        Security.setProperty("networkaddress.cache.ttl", "3");
        Security.setProperty("networkaddress.cache.negative.ttl", "1");
        sentinel = new Sentinel(file.directives(), this, new SecureRandom());
        node.settings().sentinel.lines.rewriteWith(sentinel::configLines);
    }

    void start() {
        file.writeAtStart();
        node.clock().advance();
        sentinel().start();
        node.loop().post(this::tick);
    }

    private void tick() {
        node.clock().advance();
        node.loop().after(sentinel().tick(), this::tick);
    }

    @Override
    public long nowMs() {
        return node.clock().elapsedMs();
    }

    @Override
    public Log log() {
        return node.log();
    }

    @Override
    public int port() {
        return node.settings().clientPort(node.settings().tls.replication.get());
    }

    @Override
    public String password() {
        return node.settings().access.requirePass.get();
    }

    @Override
    public void dial(InstanceConnection connection, String ip, int port, long timeoutMs) {
        links.put(connection, node.network().dialPrimary(new Endpoint(ip, port), timeoutMs, new Handler(connection)));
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

    /** The sentinel hears the answer first. */
    void lookUp(String name, Consumer<Optional<String>> then) {
        AtomicReference<String> found = new AtomicReference<>();
        node.loop().offload("dns", () -> found.set(NetUtil.toAddressString(InetAddress.getByName(name))), _ -> {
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
        node.pubSub().deliverFromBus(channel.getBytes(ISO_8859_1), message.getBytes(ISO_8859_1), false);
    }

    @Override
    public boolean isExecutable(String path) {
        return scripts.isExecutable(path);
    }

    @Override
    public void start(ScriptCall run) {
        scripts.start(run);
    }

    @Override
    public void kill(ScriptCall run) {
        scripts.kill(run);
    }

    @Override
    public void crash() {
        Runtime.getRuntime().halt(SIMULATED_CRASH_STATUS);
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
            node.clock().advance();
            sentinel()
                    .onConnected(
                            connection,
                            requireNonNull(links.get(connection)).local().host());
        }

        @Override
        public void received(Slice bytes) {
            node.clock().advance();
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
