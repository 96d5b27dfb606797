package dev.redshank.server;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.StartupException;
import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ports and the Unix socket on which clients connect. They follow CONFIG SET of port, tls-port and bind. */
final class ClientListeners implements AutoCloseable {
    private record Port(List<String> addresses, int number, Network.Service service) {}

    private final Function<Link, LinkHandler> acceptor;
    private final Log log;
    private final Network network;
    private final ServerSettings settings;
    private final Map<Port, Network.Listener> tcp = new HashMap<>();
    private Network.Listener unix = () -> {};

    ClientListeners(ServerSettings settings, Function<Link, LinkHandler> acceptor, Log log, Network network) {
        this.acceptor = acceptor;
        this.log = log;
        this.network = network;
        this.settings = settings;
    }

    void open() {
        if (wantedPorts().isEmpty() && settings.unixSocket.get().isEmpty()) {
            throw new StartupException("there is nothing to listen on: set bind and port or tls-port, or unixsocket");
        }
        try {
            listenOnTcp();
            listenOnUnixSocket();
        } catch (IOException e) {
            throw new StartupException(Disk.describe(e));
        }
        settings.port.onChange(this::rebind);
        settings.bind.onChange(this::rebind);
        settings.tls.port.onChange(this::rebind);
    }

    @Override
    public void close() {
        tcp.values().forEach(Network.Listener::close);
        unix.close();
    }

    private List<Port> wantedPorts() {
        List<String> bind = settings.bind.get();
        return Stream.of(
                        new Port(bind, settings.port.get(), Network.Service.PLAIN),
                        new Port(bind, settings.tls.port.get(), Network.Service.TLS),
                        new Port(bind, settings.externalPort.get(), Network.Service.EXTRA),
                        new Port(bind, settings.primaryPort.get(), Network.Service.EXTRA))
                .filter(port -> port.number != 0 && !bind.isEmpty())
                .toList();
    }

    private void listenOnTcp() throws IOException {
        List<Port> wanted = wantedPorts();
        for (Port port : List.copyOf(tcp.keySet())) {
            if (!wanted.contains(port)) {
                Objects.requireNonNull(tcp.remove(port)).close();
            }
        }
        for (Port port : wanted) {
            if (!tcp.containsKey(port)) {
                tcp.put(port, network.listen(port.addresses, port.number, port.service, acceptor));
            }
        }
    }

    private void listenOnUnixSocket() throws IOException {
        if (settings.unixSocket.get().isEmpty()) {
            return;
        }
        Path path = settings.directory.resolve(settings.unixSocket.get());
        unix = network.listenOnUnixSocket(path, acceptor);
        int mode = settings.unixSocketPermissions.get();
        if (mode != 0) {
            Files.setPosixFilePermissions(
                    path,
                    Stream.of(PosixFilePermission.values())
                            .filter(permission -> (mode & 0400 >> permission.ordinal()) != 0)
                            .collect(Collectors.toSet()));
        }
    }

    private void rebind() {
        try {
            listenOnTcp();
        } catch (IOException e) {
            log.warning(Disk.describe(e));
            throw new InvalidValueException("Unable to listen on this port and these addresses. Check server logs.");
        }
    }
}
