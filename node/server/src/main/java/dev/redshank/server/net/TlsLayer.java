package dev.redshank.server.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Puts TLS under a {@link NettyLink}, which then sees what it would see on a plain socket. */
final class TlsLayer extends ChannelInboundHandlerAdapter {
    private static final long HANDSHAKE_TIMEOUT_MS = 10_000;

    /** Hears once how the handshake ended. */
    interface Outcome {
        void secured();

        void failed(IOException cause);
    }

    private final ReadBuffer readBuffer;
    private final Outcome outcome;
    private boolean handshaking = true;

    private TlsLayer(ReadBuffer readBuffer, Outcome outcome) {
        this.readBuffer = readBuffer;
        this.outcome = outcome;
    }

    static void install(Channel channel, SSLEngine engine, ReadBuffer readBuffer, Outcome outcome) {
        SslHandler handler = new SslHandler(engine);
        handler.setHandshakeTimeoutMillis(HANDSHAKE_TIMEOUT_MS);
        // A part of a record is kept until the rest arrives, so it cannot lie in the shared buffer.
        channel.config()
                .setRecvByteBufAllocator(
                        new AdaptiveRecvByteBufAllocator().maxMessagesPerRead(ReadBuffer.MAX_READS_PER_TURN));
        channel.pipeline().addFirst(handler, new TlsLayer(readBuffer, outcome));
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf plain = (ByteBuf) message;
        try {
            while (plain.isReadable()) {
                context.fireChannelRead(readBuffer.receive(plain));
            }
        } finally {
            plain.release();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof SslHandshakeCompletionEvent done) {
            endHandshake(done.cause());
        } else if (event instanceof SslCloseCompletionEvent closed && closed.isSuccess()) {
            // The outcome is reported later, because this can happen inside a write.
            context.executor().execute(() -> context.fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE));
        } else if (event instanceof ChannelInputShutdownEvent) {
            endHandshake(new ClosedChannelException());
            context.fireUserEventTriggered(event);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        endHandshake(cause);
        context.fireExceptionCaught(explain(cause));
    }

    private void endHandshake(@Nullable Throwable failure) {
        if (handshaking) {
            handshaking = false;
            if (failure == null) {
                outcome.secured();
            } else {
                outcome.failed(explain(failure));
            }
        }
    }

    private static IOException explain(Throwable failure) {
        Throwable cause = failure.getCause() instanceof SSLException inner ? inner : failure;
        return switch (cause) {
            // The exception's message holds the bytes that came, and so perhaps a password.
            case NotSslRecordException _ -> new SSLException("TLS: the peer sent something that is not TLS");
            case ClosedChannelException _ -> new IOException("the peer closed the connection during the TLS handshake");
            case SSLException _ -> new SSLException("TLS: " + cause.getMessage());
            case IOException other -> other;
            default -> new SSLException("TLS: " + cause);
        };
    }
}
