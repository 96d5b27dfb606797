package dev.redshank.config;

import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The {@code dir} directive. Every file of a node is resolved against it, so the file system of its first value is the
 * only one that the node uses.
 */
public final class WorkingDirectory {
    private final Setting<Path> setting;

    public WorkingDirectory(Config config, Path initial) {
        setting = config.define("dir", initial, new DirectorySyntax()).with(Setting.Trait.PROTECTED);
    }

    public Path path() {
        return setting.get();
    }

    /** Resolves a path that a directive gives. Throws {@link InvalidValueException} if it is not a valid path. */
    public Path resolve(String path) {
        return Values.path(path(), path);
    }

    /** Acts like a change of directory: a relative path starts from the current one. */
    private static final class DirectorySyntax implements Syntax<Path> {
        @Override
        public Path parse(String text, Path current) {
            try {
                Path directory = Values.path(current, text).toRealPath();
                if (!Files.isDirectory(directory)) {
                    throw new InvalidValueException("Not a directory");
                }
                return directory;
            } catch (IOException e) {
                throw new InvalidValueException(Disk.describe(e));
            }
        }

        @Override
        public String format(Path value) {
            return Text.fromUnicode(value.toString());
        }
    }
}
