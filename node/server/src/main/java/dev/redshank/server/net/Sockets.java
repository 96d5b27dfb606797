package dev.redshank.server.net;

import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.log.Throttle;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Network;
import dev.redshank.server.tls.TlsManager;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.unix.UnixChannel;
import java.io.IOException;
import javax.net.ssl.SSLException;

/** Sets up each connection, accepted or dialled: its socket options, its link, and TLS if it needs it. */
final class Sockets {
    private static final int KEEP_ALIVE_PROBES = 3;

    private final NettyLoop loop;
    private final ServerSettings settings;
    private final TlsManager tls;
    private final Throttle warnings;
    private final ReadBuffer readBuffer = new ReadBuffer();
    private final RecvByteBufAllocator receiveAllocator = readBuffer.receiveAllocator();

    Sockets(NettyLoop loop, ServerSettings settings, TlsManager tls, Log log) {
        this.loop = loop;
        this.settings = settings;
        this.tls = tls;
        this.warnings = new Throttle(log);
    }

    NettyLoop loop() {
        return loop;
    }

    void warn(String message) {
        warnings.warning(System.nanoTime() / 1_000_000, message);
    }

    boolean usesTls(Network.Service service) {
        return switch (service) {
            case PLAIN -> false;
            case TLS -> true;
            case EXTRA, BUS -> settings.tls.cluster.get();
        };
    }

    NettyLink adopt(Channel channel, boolean withTls) {
        channel.config().setRecvByteBufAllocator(receiveAllocator);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        int keepAliveSeconds = Math.min(settings.tcpKeepAliveSeconds.get(), Short.MAX_VALUE);
        if (channel instanceof SocketChannel socket) {
            socket.config().setTcpNoDelay(true).setKeepAlive(keepAliveSeconds > 0);
            if (keepAliveSeconds > 0 && channel instanceof UnixChannel) {
                channel.config().setOption(EpollChannelOption.TCP_KEEPIDLE, keepAliveSeconds);
                channel.config()
                        .setOption(EpollChannelOption.TCP_KEEPINTVL, Math.max(1, keepAliveSeconds / KEEP_ALIVE_PROBES));
                channel.config().setOption(EpollChannelOption.TCP_KEEPCNT, KEEP_ALIVE_PROBES);
            }
        }
        NettyLink link = new NettyLink(channel, loop, readBuffer, withTls);
        channel.pipeline().addLast(link);
        return link;
    }

    void acceptTls(Channel channel, Network.Service service, TlsLayer.Outcome outcome) {
        TlsLayer.install(channel, tls.accept(service == Network.Service.BUS), readBuffer, outcome);
    }

    /** The link counts as connected once the handshake is done. */
    void dialTls(Channel channel, NettyLink link, Endpoint target) {
        TlsLayer.install(channel, tls.dial(), readBuffer, new TlsLayer.Outcome() {
            @Override
            public void secured() {
                link.dialled();
            }

            @Override
            public void failed(IOException cause) {
                if (cause instanceof SSLException && !link.isClosing()) {
                    warn("Cannot connect to " + target + ": " + cause.getMessage());
                }
                link.failed(cause);
            }
        });
    }
}
