package dev.redshank.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;

/** Connections that subscribe to one channel and throw away what comes. One that is dropped fails the run. */
final class Subscribers implements Load.Stage {
    static final String CHANNEL = "channel";

    private static final int POLL_MS = 50;

    private final Selector selector = Selector.open();
    private final ByteBuffer discarded = ByteBuffer.allocateDirect(1 << 20);
    private final CompletableFuture<Void> done;
    private volatile boolean stopping;

    Subscribers(Server server, int count) throws IOException {
        for (int i = 0; i < count; i++) {
            SocketChannel channel = SocketChannel.open(server.address());
            channel.write(US_ASCII.encode("SUBSCRIBE " + CHANNEL + "\r\n"));
            channel.read(discarded.clear());
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        }
        done = CompletableFuture.runAsync(this::drain, Thread.ofPlatform().daemon()::start);
    }

    @Override
    public void close() throws IOException {
        stopping = true;
        done.join();
        for (SelectionKey key : selector.keys()) {
            key.channel().close();
        }
        selector.close();
    }

    private void drain() {
        try {
            while (!stopping) {
                selector.select(POLL_MS);
                for (SelectionKey key : selector.selectedKeys()) {
                    if (((SocketChannel) key.channel()).read(discarded.clear()) < 0) {
                        throw new BenchException("the server dropped a subscriber");
                    }
                }
                selector.selectedKeys().clear();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
