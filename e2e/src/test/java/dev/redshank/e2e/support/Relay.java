package dev.redshank.e2e.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/** Passes connections to a loopback port on to a Unix socket, which crosses network namespaces. */
final class Relay implements AutoCloseable {
    private final ServerSocketChannel listener;
    private final Path socket;
    private final Thread acceptor;

    Relay(int port, Path socket) {
        this.socket = socket;
        try {
            listener = ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        acceptor = Thread.startVirtualThread(this::accept);
    }

    @Override
    public void close() {
        try {
            listener.close();
            // The port stays open until the accept has returned, and a command sent to it meanwhile would be lost.
            acceptor.join();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private void accept() {
        try {
            while (true) {
                SocketChannel client = listener.accept().setOption(StandardSocketOptions.TCP_NODELAY, true);
                Thread.startVirtualThread(() -> serve(client));
            }
        } catch (IOException _) {
            // Closed.
        }
    }

    private void serve(SocketChannel client) {
        try (client;
                SocketChannel server = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            Thread.startVirtualThread(() -> copy(client, server));
            copy(server, client);
        } catch (IOException _) {
            // The server is down, and the client sees its connection close.
        }
    }

    private static void copy(SocketChannel from, SocketChannel to) {
        ByteBuffer bytes = ByteBuffer.allocate(16 * 1024);
        try {
            while (from.read(bytes.clear()) >= 0) {
                to.write(bytes.flip());
            }
            to.shutdownOutput();
        } catch (IOException _) {
            // One side has gone, which ends the other copy too.
        }
    }
}
