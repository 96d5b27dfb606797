package dev.redshank.server.net;

import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.function.Function;
import javax.net.ssl.SSLException;

/** Takes the connections of one listening socket. One that needs TLS gets its handler only after the handshake. */
final class Acceptor extends ChannelInboundHandlerAdapter {
    private static final long ACCEPT_RETRY_MS = 1000;

    /** Beyond this many handshakes the oldest is closed, so that idle strangers cannot keep others out. */
    private static final int MAX_HANDSHAKES = 1024;

    private final Sockets sockets;
    private final Network.Service service;
    private final Function<Link, LinkHandler> handlers;
    private final Optional<Path> unixSocket;
    private final SequencedSet<NettyLink> handshaking = new LinkedHashSet<>();

    Acceptor(
            Sockets sockets, Network.Service service, Function<Link, LinkHandler> handlers, Optional<Path> unixSocket) {
        this.sockets = sockets;
        this.service = service;
        this.handlers = handlers;
        this.unixSocket = unixSocket;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object accepted) {
        Channel channel = (Channel) accepted;
        boolean tls = sockets.usesTls(service);
        NettyLink link = sockets.adopt(channel, tls);
        sockets.loop().register(channel);
        link.opened(unixSocket);
        if (tls) {
            beginHandshake(channel, link);
        } else {
            serve(link);
        }
    }

    /**
     * Accepting has failed, as it does without file descriptors. The listener rests, or the loop would spin on the
     * connection that it cannot take.
     */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        sockets.warn("Cannot accept a connection: " + cause);
        context.channel().config().setAutoRead(false);
        sockets.loop().after(ACCEPT_RETRY_MS, () -> context.channel().config().setAutoRead(true));
    }

    private void beginHandshake(Channel channel, NettyLink link) {
        if (handshaking.size() == MAX_HANDSHAKES) {
            sockets.warn("Closing the oldest of " + MAX_HANDSHAKES + " unfinished TLS handshakes");
            handshaking.removeFirst().close();
        }
        handshaking.add(link);
        sockets.acceptTls(channel, service, new TlsLayer.Outcome() {
            @Override
            public void secured() {
                handshaking.remove(link);
                serve(link);
            }

            @Override
            public void failed(IOException cause) {
                // A probe that only connects and closes is not worth a line.
                if (handshaking.remove(link) && cause instanceof SSLException) {
                    sockets.warn("Refusing a connection from " + link.remote() + ": " + cause.getMessage());
                }
                link.failed(cause);
            }
        });
    }

    private void serve(NettyLink link) {
        LinkHandler handler = handlers.apply(link);
        if (!link.isClosing()) {
            link.handOver(handler);
        }
    }
}
