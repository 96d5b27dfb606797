package dev.redshank.server.net;

import dev.redshank.feature.metrics.Response;
import dev.redshank.platform.Network;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Answers one GET on each connection, on threads of its own, so that it can report on a data thread that stands still.
 * When it is full it closes its oldest connection, so idle ones cannot keep a probe out.
 */
public final class HttpListener implements Network.Listener {
    private static final int MAX_CONNECTIONS = 32;
    private static final int MAX_REQUEST_BYTES = 8192;
    private static final long MAX_CONNECTION_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final int SWEEP_PERIOD_MS = 1000;
    private static final int BACKLOG = 128;
    private static final ThreadFactory THREADS =
            Thread.ofPlatform().name("metrics").daemon().stackSize(256 * 1024).factory();
    private static final Pattern REQUEST_LINE = Pattern.compile("([A-Z]+) (/[^ ?]*)\\S* HTTP/1\\.[01]\r?\n");

    private record Connection(Socket socket, Thread thread, long openedNanos) {
        void end() {
            closeQuietly(socket);
            thread.interrupt();
        }
    }

    private final Function<String, Response> pages;
    private final ExecutorService acceptors = Executors.newThreadPerTaskExecutor(THREADS);
    private final List<ServerSocket> listeners = new ArrayList<>();
    private final Queue<Connection> connections = new ArrayBlockingQueue<>(MAX_CONNECTIONS);

    /** Addresses are written as in the {@code bind} directive. The function is given the path, on any thread. */
    public HttpListener(List<String> addresses, int port, Function<String, Response> pages) throws IOException {
        this.pages = pages;
        // The IPv6 wildcard takes IPv4 connections too, and then the IPv4 wildcard cannot be bound beside it.
        List<String> ordered = addresses.stream()
                .sorted(Comparator.comparing(address -> !address.contains(":")))
                .toList();
        for (String address : ordered) {
            try {
                listen(address.replaceFirst("^-", ""), port);
            } catch (IOException | UnsupportedOperationException e) {
                if (!address.startsWith("-") || String.valueOf(e.getMessage()).contains("in use")) {
                    close();
                    throw new IOException(
                            "cannot listen on " + address + " port " + port + " (metrics-port): " + e.getMessage(), e);
                }
            }
        }
        listeners.forEach(listener -> acceptors.execute(() -> acceptAll(listener)));
    }

    @Override
    public void close() {
        listeners.forEach(HttpListener::closeQuietly);
        // The port is free only once the threads that wait on it have left.
        acceptors.shutdownNow();
        acceptors.close();
        connections.forEach(Connection::end);
    }

    private void listen(String address, int port) throws IOException {
        if (listeners.stream()
                .map(ServerSocket::getInetAddress)
                .anyMatch(ip -> ip instanceof Inet6Address && ip.isAnyLocalAddress())) {
            return;
        }
        InetAddress ip = InetAddress.getByName(address.replace("::*", "::").replace("*", "0.0.0.0"));
        ServerSocket listener = ServerSocketChannel.open(
                        ip instanceof Inet6Address ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET)
                .socket();
        try {
            listener.setSoTimeout(SWEEP_PERIOD_MS);
            listener.bind(new InetSocketAddress(ip, port), BACKLOG);
        } catch (IOException e) {
            listener.close();
            throw e;
        }
        listeners.add(listener);
    }

    private void acceptAll(ServerSocket listener) {
        while (!listener.isClosed()) {
            try {
                admit(listener.accept());
            } catch (SocketTimeoutException _) {
                // Time for a sweep.
            } catch (IOException _) {
                // Closed, or out of file descriptors, in which case trying again at once would spin.
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(SWEEP_PERIOD_MS));
            }
            connections.stream()
                    .filter(connection -> System.nanoTime() - connection.openedNanos() > MAX_CONNECTION_NANOS)
                    .forEach(Connection::end);
        }
    }

    private void admit(Socket socket) {
        Connection connection = new Connection(socket, THREADS.newThread(() -> serve(socket)), System.nanoTime());
        while (!connections.offer(connection)) {
            Connection oldest = connections.poll();
            if (oldest != null) {
                oldest.end();
            }
        }
        connection.thread().start();
    }

    private void serve(Socket socket) {
        try (socket) {
            InputStream in = new BufferedInputStream(socket.getInputStream(), 1024);
            Optional<String> head = readHead(in);
            Response response = head.map(this::answer)
                    .orElseGet(() -> Response.text(
                            Response.Status.TOO_LARGE, "a request may have " + MAX_REQUEST_BYTES + " bytes"));
            socket.getOutputStream().write(response.encode(!head.orElse("").startsWith("HEAD ")));
            // Closing with input unread would reset the connection, and could take the response with it.
            socket.shutdownOutput();
            in.skipNBytes(MAX_REQUEST_BYTES);
        } catch (IOException _) {
            // The peer has gone, or its time is up.
        } finally {
            connections.removeIf(connection -> connection.socket().equals(socket));
        }
    }

    /** Up to and including the empty line, or nothing if that is too long. */
    private static Optional<String> readHead(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        boolean atLineStart = false;
        while (head.length() < MAX_REQUEST_BYTES) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException();
            }
            head.append((char) next);
            if (next == '\n' && atLineStart) {
                return Optional.of(head.toString());
            }
            atLineStart = next == '\n' || (next == '\r' && atLineStart);
        }
        return Optional.empty();
    }

    private Response answer(String head) {
        Matcher request = REQUEST_LINE.matcher(head);
        if (!request.lookingAt()) {
            return Response.text(Response.Status.BAD_REQUEST, "this port speaks plain HTTP/1.1");
        }
        return Set.of("GET", "HEAD").contains(request.group(1))
                ? pages.apply(request.group(2))
                : Response.text(Response.Status.BAD_METHOD, "only GET and HEAD are served");
    }

    private static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException _) {
            // Nothing more can be done with it.
        }
    }
}
