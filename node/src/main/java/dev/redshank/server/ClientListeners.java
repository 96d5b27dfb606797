package dev.redshank.server;

import dev.redshank.command.Node;
import dev.redshank.command.ServerSettings;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.StartupException;
import dev.redshank.disk.Disk;
import dev.redshank.loop.Network;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ports and the Unix socket on which clients connect. They follow CONFIG SET of port and bind. */
final class ClientListeners implements AutoCloseable {
    private final Node node;
    private final ServerSettings settings;
    private Network.Listener tcp = () -> {};
    private Network.Listener unix = () -> {};

    ClientListeners(Node node) {
        this.node = node;
        this.settings = node.settings().server;
    }

    void open() {
        if (!usesTcp() && settings.unixSocket.get().isEmpty()) {
            throw new StartupException("there is nothing to listen on: set port and bind, or unixsocket");
        }
        try {
            listenOnTcp();
            listenOnUnixSocket();
        } catch (IOException e) {
            throw new StartupException(Disk.describe(e));
        }
        settings.port.onChange(this::rebind);
        settings.bind.onChange(this::rebind);
    }

    @Override
    public void close() {
        tcp.close();
        unix.close();
    }

    private boolean usesTcp() {
        return settings.port.get() != 0 && !settings.bind.get().isEmpty();
    }

    private void listenOnTcp() throws IOException {
        if (usesTcp()) {
            tcp = node.network().listen(settings.bind.get(), settings.port.get(), node.clients()::accept);
        }
    }

    private void listenOnUnixSocket() throws IOException {
        if (settings.unixSocket.get().isEmpty()) {
            return;
        }
        Path path = node.settings().persistence.resolve(settings.unixSocket.get());
        unix = node.network().listenOnUnixSocket(path, node.clients()::accept);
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
        tcp.close();
        try {
            listenOnTcp();
        } catch (IOException e) {
            node.log().warning(Disk.describe(e));
            throw new InvalidValueException("Unable to listen on this port and these addresses. Check server logs.");
        }
    }
}
