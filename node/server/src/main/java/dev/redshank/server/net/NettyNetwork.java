package dev.redshank.server.net;

import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import dev.redshank.server.tls.TlsManager;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.ServerChannel;
import io.netty.channel.ServerChannelRecvByteBufAllocator;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** Listens and dials with Netty, on the data thread's loop. */
@SuppressWarnings("FutureReturnValueIgnored")
public // On the loop's own thread, registering and closing finish at once.
final class NettyNetwork implements Network {

    private static final int MAX_ACCEPTS_PER_TURN = 64;

    private final Transport transport;
    private final NettyLoop loop;
    private final ServerSettings settings;
    private final TlsManager tls;
    private final Sockets sockets;
    private BooleanSupplier prefersIpv6 = () -> false;

    public NettyNetwork(Transport transport, NettyLoop loop, ServerSettings settings, TlsManager tls, Log log) {
        this.transport = transport;
        this.loop = loop;
        this.settings = settings;
        this.tls = tls;
        this.sockets = new Sockets(loop, settings, tls, log);
    }

    /** Throws {@link StartupException} if TLS is on and cannot be set up. */
    public void start() {
        tls.start();
    }

    @Override
    public void describeTls(BiConsumer<String, Object> field, long unixSeconds) {
        tls.describe(field, unixSeconds);
    }

    @Override
    public void preferIpv6When(BooleanSupplier condition) {
        prefersIpv6 = condition;
    }

    @Override
    public String resolve(String hostName) throws IOException {
        return NetUtil.toAddressString(Resolver.lookUp(hostName, false));
    }

    @Override
    public String name() {
        return Text.lowerCase(transport.name());
    }

    @Override
    public Link dial(Endpoint target, long timeoutMs, LinkHandler handler) {
        return dial(target, timeoutMs, settings.tls.cluster.get(), handler);
    }

    @Override
    public Link dialPrimary(Endpoint target, long timeoutMs, LinkHandler handler) {
        return dial(target, timeoutMs, settings.tls.replication.get(), handler);
    }

    private Link dial(Endpoint target, long timeoutMs, boolean withTls, LinkHandler handler) {
        Channel channel;
        try {
            channel = transport.newSocket();
        } catch (ChannelException e) {
            return new FailedLink(loop, handler, e);
        }
        channel.config().setConnectTimeoutMillis(Math.clamp(timeoutMs, 1, Integer.MAX_VALUE));
        NettyLink link = sockets.adopt(channel, withTls);
        link.handOver(handler);
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(target.host());
        if (literal != null) {
            loop.io().execute(() -> connect(link, channel, literal, target));
            return link;
        }
        // The lookup's result comes back through Netty, so that it arrives even while only links are being served.
        boolean ipv6 = prefersIpv6.getAsBoolean();
        Loop.Blocking lookUp = () -> {
            try {
                // Dials that were given up while DNS was slow must not hold up the later ones.
                if (channel.isOpen()) {
                    InetAddress address = Resolver.lookUp(target.host(), ipv6);
                    loop.io().execute(() -> connect(link, channel, address, target));
                }
            } catch (UnknownHostException e) {
                link.failed(e);
            }
        };
        loop.offload("dns", lookUp, _ -> {});
        return link;
    }

    @Override
    public Listener listen(List<String> addresses, int port, Service service, Function<Link, LinkHandler> acceptor)
            throws IOException {
        return BindAddresses.listen(
                addresses,
                port,
                "",
                (family, address) ->
                        bind(family, address, new Acceptor(sockets, service, acceptor, Optional.empty()))::close);
    }

    @Override
    public Listener listenOnUnixSocket(Path path, Function<Link, LinkHandler> acceptor) throws IOException {
        Files.deleteIfExists(path);
        try {
            return bind(
                    SocketProtocolFamily.UNIX,
                    transport.unixAddress(path),
                    new Acceptor(sockets, Service.PLAIN, acceptor, Optional.of(path)))::close;
        } catch (IOException e) {
            throw new IOException("cannot listen on " + path + ": " + Disk.describe(e), e);
        }
    }

    private Channel bind(SocketProtocolFamily family, SocketAddress address, Acceptor acceptor) throws IOException {
        ServerChannel channel = transport.newListener(family);
        channel.config().setOption(ChannelOption.SO_BACKLOG, settings.tcpBacklog.get());
        // By default Netty takes one connection in a turn, so a burst would queue behind a busy node's requests.
        channel.config()
                .setRecvByteBufAllocator(new ServerChannelRecvByteBufAllocator()
                        .respectMaybeMoreData(false)
                        .maxMessagesPerRead(MAX_ACCEPTS_PER_TURN));
        channel.pipeline().addLast(acceptor);
        loop.register(channel);
        ChannelFuture bound = channel.bind(address);
        if (!bound.isSuccess()) {
            channel.close();
            throw new IOException(String.valueOf(bound.cause().getMessage()), bound.cause());
        }
        return channel;
    }

    /** The channel is registered only now, because epoll reports a socket that is not even connecting as hung up. */
    private void connect(NettyLink link, Channel channel, InetAddress address, Endpoint target) {
        if (!link.isClosing()) {
            loop.register(channel);
            // An address of the other family could not reach the target.
            InetAddress source = NetUtil.createInetAddressFromIpAddressString(settings.sourceAddress.get());
            InetSocketAddress local =
                    source == null || source instanceof Inet4Address != address instanceof Inet4Address
                            ? null
                            : new InetSocketAddress(source, 0);
            channel.connect(new InetSocketAddress(address, target.port()), local)
                    .addListener(result -> {
                        if (!result.isSuccess()) {
                            link.failed(result.cause());
                        } else if (link.isTls()) {
                            sockets.dialTls(channel, link, target);
                        } else {
                            link.dialled();
                        }
                    });
        }
    }
}
