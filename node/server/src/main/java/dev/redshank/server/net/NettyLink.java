package dev.redshank.server.net;

import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Loop;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.unix.Socket;
import io.netty.channel.unix.UnixChannel;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A {@link Link} on a Netty channel. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write or close ends in channelInactive.
final class NettyLink extends ChannelInboundHandlerAdapter implements Link {
    /** A peer that takes nothing for this long does not get to keep a closing link open. */
    private static final long CLOSE_TIMEOUT_MS = 30_000;

    private static final int MAX_CHUNK_BYTES = 256 * 1024;

    private final Channel channel;
    private final NettyLoop loop;
    private final ReadBuffer readBuffer;
    private final boolean tls;
    private LinkHandler handler = LinkHandler.IGNORING;
    private Endpoint local = Endpoint.UNKNOWN;
    private Endpoint remote = Endpoint.UNKNOWN;
    private long unsentBytes;
    private boolean closing;

    NettyLink(Channel channel, NettyLoop loop, ReadBuffer readBuffer, boolean tls) {
        this.channel = channel;
        this.loop = loop;
        this.readBuffer = readBuffer;
        this.tls = tls;
    }

    void opened(Optional<Path> unixSocket) {
        local = unixSocket
                .map(path -> new Endpoint(Text.fromUnicode(path.toString()), 0))
                .orElseGet(() -> endpoint(channel.localAddress()));
        remote = unixSocket.isPresent() ? local : endpoint(channel.remoteAddress());
    }

    void dialled() {
        opened(Optional.empty());
        tell(LinkHandler::connected);
    }

    void failed(Throwable cause) {
        String description =
                Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
        boolean refused = cause instanceof ConnectException && description.contains("refused");
        // The handler is told later, because this can happen inside a call that it made.
        loop.io().execute(() -> {
            tell(told -> told.closed(
                    new CloseCause(description, refused ? CloseCause.Kind.REFUSED : CloseCause.Kind.OTHER)));
            close();
        });
    }

    boolean isClosing() {
        return closing;
    }

    @Override
    public void send(Slice bytes) {
        int sent = unsentBytes == 0 && !closing ? writeDirectly(bytes) : 0;
        for (int from = sent; from < bytes.length() && !closing; from += MAX_CHUNK_BYTES) {
            int count = Math.min(MAX_CHUNK_BYTES, bytes.length() - from);
            enqueue(channel.alloc()
                    .directBuffer(count, count)
                    .writeBytes(bytes.part(from, count).asByteBuffer()));
        }
    }

    @Override
    public void send(byte[] bytes) {
        if (!closing) {
            enqueue(Unpooled.wrappedBuffer(bytes));
        }
    }

    @Override
    public long unsentBytes() {
        return unsentBytes;
    }

    @Override
    public void pauseReading(boolean paused) {
        channel.config().setAutoRead(!paused);
    }

    @Override
    public void handOver(LinkHandler next) {
        handler = next;
    }

    @Override
    public void closeAfterSending() {
        if (unsentBytes == 0) {
            close();
        } else if (!closing) {
            closing = true;
            handler = LinkHandler.IGNORING;
            channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
            closeIfStuck(unsentBytes);
        }
    }

    @Override
    public void close() {
        handler = LinkHandler.IGNORING;
        if (!closing && channel.isRegistered()) {
            channel.close();
        } else if (!closing) {
            channel.unsafe().closeForcibly();
        }
        closing = true;
    }

    @Override
    public Endpoint local() {
        return local;
    }

    @Override
    public Endpoint remote() {
        return remote;
    }

    @Override
    public boolean isTls() {
        return tls;
    }

    @Override
    public int descriptor() {
        return channel instanceof UnixChannel unix ? unix.fd().intValue() : -1;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object sharedBuffer) {
        try {
            handler.received(readBuffer.received());
        } catch (RuntimeException | Error e) {
            loop.failSoon(e);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        // A failed dial raises this too, and would hide the cause that is on its way.
        if (event instanceof ChannelInputShutdownEvent && !remote.equals(Endpoint.UNKNOWN)) {
            tell(told -> {
                if (!told.keepAfterEndOfInput()) {
                    close();
                    told.closed(new CloseCause("the peer closed the connection", CloseCause.Kind.END_OF_STREAM));
                }
            });
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        failed(new IOException("the connection was closed"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        failed(cause);
    }

    /** Most replies fit the socket's buffer, and skipping Netty's queue for them saves its bookkeeping and garbage. */
    private int writeDirectly(Slice bytes) {
        try {
            return !tls
                            && channel instanceof UnixChannel unix
                            && unix.fd() instanceof Socket socket
                            && channel.isActive()
                    ? bytes.offerTo((address, length) -> socket.sendAddress(address, 0, length))
                    : 0;
        } catch (IOException e) {
            // The queued write that follows fails the same way, and closes the channel.
            return 0;
        }
    }

    private void enqueue(ByteBuf bytes) {
        int count = bytes.readableBytes();
        unsentBytes += count;
        ChannelFuture written = channel.writeAndFlush(bytes);
        if (written.isDone()) {
            unsentBytes -= count;
        } else {
            written.addListener(_ -> {
                unsentBytes -= count;
                loop.io().execute(() -> tell(LinkHandler::drained));
            });
        }
    }

    private void closeIfStuck(long unsentBefore) {
        Loop.Timer timer = loop.after(CLOSE_TIMEOUT_MS, () -> {
            if (unsentBytes < unsentBefore) {
                closeIfStuck(unsentBytes);
            } else {
                channel.close();
            }
        });
        channel.closeFuture().addListener(_ -> timer.cancel());
    }

    private void tell(Consumer<LinkHandler> event) {
        try {
            event.accept(handler);
        } catch (RuntimeException | Error e) {
            loop.failSoon(e);
        }
    }

    private static Endpoint endpoint(@Nullable SocketAddress address) {
        if (!(address instanceof InetSocketAddress inet)) {
            return Endpoint.UNKNOWN;
        }
        InetAddress ip = inet.getAddress();
        return new Endpoint(
                ip instanceof Inet4Address ? ip.getHostAddress() : NetUtil.toAddressString(ip), inet.getPort());
    }
}
