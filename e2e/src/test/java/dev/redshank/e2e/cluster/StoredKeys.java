package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.support.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds keys that a node holds even if it hides them, by their short names in a new snapshot. */
final class StoredKeys {
    private StoredKeys() {}

    static Path file(Server node) {
        return node.directory().resolve("dump.rdb");
    }

    static boolean has(Server node, String name) {
        eventually(() -> Clusters.ok(node, "SAVE"));
        try {
            return Files.readString(file(node), ISO_8859_1).contains(name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void awaitGone(Server node, String name) {
        eventually(
                () -> assertThat(has(node, name)).as("%s holds %s", node, name).isFalse());
    }
}
