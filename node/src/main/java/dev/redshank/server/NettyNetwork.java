package dev.redshank.server;

import dev.redshank.command.ServerSettings;
import dev.redshank.disk.Disk;
import dev.redshank.log.Log;
import dev.redshank.loop.Endpoint;
import dev.redshank.loop.Link;
import dev.redshank.loop.LinkHandler;
import dev.redshank.loop.Loop;
import dev.redshank.loop.Network;
import dev.redshank.memory.Text;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Listens and dials with Netty, on the data thread's loop. */
@SuppressWarnings("FutureReturnValueIgnored") // On the loop's own thread, registering and closing finish at once.
final class NettyNetwork implements Network {
    private static final long ACCEPT_RETRY_MS = 1000;
    private static final String BOTH_FAMILIES = "::*";
    private static final int KEEP_ALIVE_PROBES = 3;

    private final Transport transport;
    private final EventLoop loop;
    private final ServerSettings settings;
    private final Log log;
    private final SharedBuffers buffers = new SharedBuffers();
    private final RecvByteBufAllocator receiveAllocator = buffers.receiveAllocator();

    NettyNetwork(Transport transport, EventLoop loop, ServerSettings settings, Log log) {
        this.transport = transport;
        this.loop = loop;
        this.settings = settings;
        this.log = log;
    }

    @Override
    public String name() {
        return Text.lowerCase(transport.name());
    }

    @Override
    public Link dial(Endpoint target, long timeoutMs, LinkHandler handler) {
        Channel channel;
        try {
            channel = transport.newSocket();
        } catch (ChannelException e) {
            return new FailedLink(loop, handler, e);
        }
        channel.config().setConnectTimeoutMillis(Math.clamp(timeoutMs, 1, Integer.MAX_VALUE));
        NettyLink link = adopt(channel);
        link.handOver(handler);
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(target.host());
        if (literal != null) {
            loop.io().execute(() -> connect(link, channel, literal, target.port()));
            return link;
        }
        // The lookup's result comes back through Netty, so that it arrives even while only links are being served.
        Loop.Blocking lookUp = () -> {
            try {
                InetAddress address = InetAddress.getByName(target.host());
                loop.io().execute(() -> connect(link, channel, address, target.port()));
            } catch (UnknownHostException e) {
                link.failed(e);
            }
        };
        loop.offload("dns", lookUp, _ -> {});
        return link;
    }

    @Override
    public Listener listen(List<String> addresses, int port, Function<Link, LinkHandler> acceptor) throws IOException {
        List<Channel> bound = new ArrayList<>();
        Listener all = () -> bound.forEach(Channel::close);
        for (String address : withoutCoveredAddresses(addresses)) {
            try {
                bound.add(bindTcp(address.replaceFirst("^-", ""), port, acceptor));
            } catch (IOException | RuntimeException e) {
                String cause = String.valueOf(e.getMessage()).replaceFirst(".*failed[^:]*: ", "");
                if (address.equals(BOTH_FAMILIES) && !cause.contains("in use")) {
                    return listen(List.of("*"), port, acceptor);
                }
                if (!address.startsWith("-") || cause.contains("in use")) {
                    all.close();
                    throw new IOException("cannot listen on " + address + " port " + port + ": " + cause, e);
                }
            }
        }
        return all;
    }

    @Override
    public Listener listenOnUnixSocket(Path path, Function<Link, LinkHandler> acceptor) throws IOException {
        Files.deleteIfExists(path);
        try {
            return bind(
                            SocketProtocolFamily.UNIX,
                            transport.unixAddress(path),
                            new Acceptor(acceptor, Optional.of(path)))::close;
        } catch (IOException e) {
            throw new IOException("cannot listen on " + path + ": " + Disk.describe(e), e);
        }
    }

    /** Netty's IPv6 wildcard takes IPv4 connections as well, so it cannot be bound beside the IPv4 one. */
    private static List<String> withoutCoveredAddresses(List<String> addresses) {
        Set<String> plain = addresses.stream()
                .map(address -> address.replaceFirst("^-", ""))
                .collect(Collectors.toSet());
        boolean both =
                (plain.contains("*") || plain.contains("0.0.0.0")) && (plain.contains("::*") || plain.contains("::"));
        return both ? List.of(BOTH_FAMILIES) : addresses;
    }

    private Channel bindTcp(String address, int port, Function<Link, LinkHandler> acceptor) throws IOException {
        InetAddress ip =
                InetAddress.getByName(address.equals("*") ? "0.0.0.0" : address.equals("::*") ? "::" : address);
        SocketProtocolFamily family =
                ip instanceof Inet6Address ? SocketProtocolFamily.INET6 : SocketProtocolFamily.INET;
        return bind(family, new InetSocketAddress(ip, port), new Acceptor(acceptor, Optional.empty()));
    }

    private Channel bind(SocketProtocolFamily family, SocketAddress address, Acceptor acceptor) throws IOException {
        ServerChannel channel = transport.newListener(family);
        channel.config().setOption(ChannelOption.SO_BACKLOG, settings.tcpBacklog.get());
        channel.pipeline().addLast(acceptor);
        loop.register(channel);
        ChannelFuture bound = channel.bind(address);
        if (!bound.isSuccess()) {
            channel.close();
            throw new IOException(String.valueOf(bound.cause().getMessage()), bound.cause());
        }
        return channel;
    }

    private NettyLink adopt(Channel channel) {
        channel.config().setRecvByteBufAllocator(receiveAllocator);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        int keepAliveSeconds = Math.min(settings.tcpKeepAliveSeconds.get(), Short.MAX_VALUE);
        if (channel instanceof SocketChannel socket) {
            socket.config().setTcpNoDelay(true).setKeepAlive(keepAliveSeconds > 0);
            if (keepAliveSeconds > 0 && transport == Transport.EPOLL) {
                channel.config().setOption(EpollChannelOption.TCP_KEEPIDLE, keepAliveSeconds);
                channel.config()
                        .setOption(EpollChannelOption.TCP_KEEPINTVL, Math.max(1, keepAliveSeconds / KEEP_ALIVE_PROBES));
                channel.config().setOption(EpollChannelOption.TCP_KEEPCNT, KEEP_ALIVE_PROBES);
            }
        }
        NettyLink link = new NettyLink(channel, loop, buffers);
        channel.pipeline().addLast(link);
        return link;
    }

    /** Registered only now, because epoll reports a socket that is not even connecting as hung up. */
    private void connect(NettyLink link, Channel channel, InetAddress address, int port) {
        if (!link.isClosing()) {
            loop.register(channel);
            channel.connect(new InetSocketAddress(address, port)).addListener(result -> {
                if (result.isSuccess()) {
                    link.dialled();
                } else {
                    link.failed(result.cause());
                }
            });
        }
    }

    private final class Acceptor extends ChannelInboundHandlerAdapter {
        private final Function<Link, LinkHandler> handlers;
        private final Optional<Path> unixSocket;

        Acceptor(Function<Link, LinkHandler> handlers, Optional<Path> unixSocket) {
            this.handlers = handlers;
            this.unixSocket = unixSocket;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object accepted) {
            NettyLink link = adopt((Channel) accepted);
            loop.register((Channel) accepted);
            link.opened(unixSocket);
            LinkHandler handler = handlers.apply(link);
            if (!link.isClosing()) {
                link.handOver(handler);
            }
        }

        /** Out of file descriptors, say. Without a rest the loop would spin on the connection that it cannot take. */
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            log.warning("Cannot accept a connection: " + cause);
            context.channel().config().setAutoRead(false);
            loop.after(ACCEPT_RETRY_MS, () -> context.channel().config().setAutoRead(true));
        }
    }
}
