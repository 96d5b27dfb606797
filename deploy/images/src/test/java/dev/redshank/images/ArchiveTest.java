package dev.redshank.images;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveTest {
    @TempDir
    Path directory;

    @Test
    void theNodeRunsUnprivilegedAndCanWriteOnlyDataAndTmp() throws Exception {
        Map<String, String> files = read(archive(FakeCheckout.at(directory), Image.NODE));

        assertThat(files.get("manifest.json")).contains("localhost/redshank-node:1.2.3");
        assertThat(files.get("config.json")).contains("\"User\":\"65532:65532\"", "\"WorkingDir\":\"/data\"");
        assertThat(files.get("config.json"))
                .contains("lib/node.aot", "netty-buffer.jar:/opt/redshank/lib/redshank-node.jar");
        assertThat(files)
                .containsEntry("data/", "755 65532")
                .containsEntry("tmp/", "777 0")
                .containsEntry("opt/java/bin/java", "755 0")
                .containsEntry("opt/redshank/lib/netty-buffer.jar", "644 0")
                .containsEntry("opt/redshank/lib/redshank-node.jar", "644 0")
                .containsEntry("opt/redshank/lib/transfer/redshank-transfer.jar", "644 0")
                .containsEntry("opt/redshank/lib/jvm.options", "644 0")
                .containsEntry("opt/redshank/lib/node.aot", "644 0")
                .doesNotContainKey("opt/redshank/lib/find-java.sh");
    }

    @Test
    void onlyTheContentOfTheFilesDecidesTheArchive() throws Exception {
        Path first = archive(FakeCheckout.at(directory.resolve("first")), Image.NODE);
        Path checkout = FakeCheckout.at(directory.resolve("second"));
        Path jar = checkout.resolve(Image.NODE.jarDirectory).resolve("redshank-node.jar");
        FileTime longAgo = FileTime.fromMillis(1_000_000);

        Files.setLastModifiedTime(jar, longAgo);
        assertThat(Files.mismatch(first, archive(checkout, Image.NODE))).isEqualTo(-1);

        Files.setLastModifiedTime(Files.writeString(jar, "changed"), longAgo);
        assertThat(Files.mismatch(first, archive(checkout, Image.NODE))).isNotEqualTo(-1);
    }

    @Test
    void aModuleThatIsNotBuiltIsNamed() {
        assertThatThrownBy(() -> archive(FakeCheckout.at(directory), Image.OPERATOR))
                .hasMessageStartingWith("operator/target/dist/lib: it is missing");
    }

    private static Path archive(Path checkout, Image image) throws Exception {
        Path file = checkout.resolve("image.tar");
        try (Publisher publisher = new Publisher(checkout, "1.2.3")) {
            publisher.archive(image, file);
        }
        return file;
    }

    /** The text of each JSON file in the archive, and the mode and owner of each file in its layers. */
    private static Map<String, String> read(Path archive) throws IOException {
        Map<String, String> files = new HashMap<>();
        try (var outer = new TarArchiveInputStream(Files.newInputStream(archive))) {
            for (TarArchiveEntry entry; (entry = outer.getNextEntry()) != null; ) {
                if (entry.getName().endsWith(".json")) {
                    files.put(entry.getName(), new String(outer.readAllBytes(), UTF_8));
                    continue;
                }
                var layer = new TarArchiveInputStream(new GZIPInputStream(outer));
                for (TarArchiveEntry file; (file = layer.getNextEntry()) != null; ) {
                    files.put(file.getName(), "%o %d".formatted(file.getMode() & 0777, file.getLongUserId()));
                }
            }
        }
        return files;
    }
}
