package dev.redshank.server.os;

import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.platform.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** The file that the pidfile directive names. As in Redis, failing to write it is no reason not to start. */
public record PidFile(Optional<Path> written, Log log) implements AutoCloseable {
    public static PidFile write(ServerSettings settings, Log log) {
        if (settings.pidFile.get().isEmpty()) {
            return new PidFile(Optional.empty(), log);
        }
        Path file = settings.directory.resolve(settings.pidFile.get());
        try {
            return new PidFile(
                    Optional.of(Files.writeString(file, ProcessHandle.current().pid() + "\n")), log);
        } catch (IOException e) {
            log.warning("Cannot write " + file + ": " + Disk.describe(e));
            return new PidFile(Optional.empty(), log);
        }
    }

    @Override
    public void close() {
        try {
            if (written.isPresent()) {
                Files.deleteIfExists(written.get());
            }
        } catch (IOException e) {
            log.warning("Cannot remove the pid file: " + Disk.describe(e));
        }
    }
}
