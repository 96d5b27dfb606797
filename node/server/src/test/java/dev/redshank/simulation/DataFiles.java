package dev.redshank.simulation;

import dev.redshank.rig.RigNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A copy of a node's RDB and AOF files, by path. It leaves out nodes.conf, which durable mode needs a member to keep. */
record DataFiles(Map<String, String> contents) {
    static final DataFiles NONE = new DataFiles(Map.of());

    static DataFiles of(RigNode node) {
        Map<String, String> contents = new TreeMap<>();
        paths(node).forEach(path -> contents.put(path.toString(), node.read(path.toString())));
        return new DataFiles(contents);
    }

    /** Replaces the files of a node that is not running. */
    void restoreTo(RigNode node) {
        try {
            for (Path path : paths(node)) {
                Files.delete(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        contents.forEach(node::write);
        node.syncFiles();
    }

    private static List<Path> paths(RigNode node) {
        try (Stream<Path> all = Files.walk(node.file(""))) {
            return all.filter(path -> Files.isRegularFile(path)
                            && !path.toString().contains(".conf")
                            && !path.toString().contains("temp-"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
