package dev.redshank.server.net;

import dev.redshank.feature.metrics.HttpServers;
import dev.redshank.platform.Network;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves HTTP on a thread of its own. When it is full it closes its oldest connection, so idle ones cannot keep a probe out. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a connection to close.
public final class NettyHttpServers implements HttpServers {
    private static final int MAX_CONNECTIONS = 32;
    private static final long MAX_CONNECTION_SECONDS = 10;
    private static final int BACKLOG = 128;
    private static final long STACK_BYTES = 256 * 1024;

    private final Transport transport;

    /** Used on the HTTP thread only. */
    private final SequencedSet<Channel> connections = new LinkedHashSet<>();

    /** Made on first use, so that a node without metrics-port has no such thread. */
    private @Nullable EventLoopGroup thread;

    public NettyHttpServers(Transport transport) {
        this.transport = transport;
    }

    @Override
    public Network.Listener listen(List<String> addresses, int port, Pages pages) throws IOException {
        return BindAddresses.listen(
                addresses, port, " (metrics-port)", (family, address) -> bind(family, address, pages));
    }

    private Network.Listener bind(SocketProtocolFamily family, InetSocketAddress address, Pages pages)
            throws IOException {
        if (thread == null) {
            ThreadFactory threads = Thread.ofPlatform()
                    .name("metrics")
                    .daemon()
                    .stackSize(STACK_BYTES)
                    .factory();
            thread = new MultiThreadIoEventLoopGroup(1, threads, transport.ioHandlers());
        }
        ChannelFactory<ServerChannel> listeners = () -> transport.newListener(family);
        ChannelFuture bound = new ServerBootstrap()
                .group(thread)
                .channelFactory(listeners)
                .option(ChannelOption.SO_BACKLOG, BACKLOG)
                // A pool would keep its chunks for as long as the node runs.
                .childOption(ChannelOption.ALLOCATOR, UnpooledByteBufAllocator.DEFAULT)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        admit(channel, pages);
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(String.valueOf(bound.cause().getMessage()), bound.cause());
        }
        // The port must be free when this returns, since it may be bound again at once.
        return () -> bound.channel().close().awaitUninterruptibly();
    }

    private void admit(Channel channel, Pages pages) {
        if (connections.size() == MAX_CONNECTIONS) {
            connections.removeFirst().close();
        }
        connections.add(channel);
        Future<?> deadline =
                channel.eventLoop().schedule(() -> channel.close(), MAX_CONNECTION_SECONDS, TimeUnit.SECONDS);
        channel.closeFuture().addListener(_ -> {
            connections.remove(channel);
            deadline.cancel(false);
        });
        HttpExchange.serve(channel, pages);
    }
}
