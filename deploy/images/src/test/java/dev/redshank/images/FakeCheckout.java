package dev.redshank.images;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A checkout whose built files are a few bytes each, so that images of it take no time. */
final class FakeCheckout {
    private FakeCheckout() {}

    static Path at(Path root) throws IOException {
        write(root, "LICENSE");
        write(root, Image.NODE.jvmOptions);
        write(root, ImageContents.NODE_CACHE);
        write(root, Image.NODE.jarDirectory + "/netty-buffer.jar");
        write(root, Image.NODE.jarDirectory + "/redshank-node.jar");
        write(root, Image.NODE.jarDirectory + "/transfer/redshank-transfer.jar");
        write(root, Image.NODE.jarDirectory + "/find-java.sh");
        write(root, ImageContents.RUNTIME + "/opt/java/bin/java").toFile().setExecutable(true);
        Files.createDirectories(root.resolve(ImageContents.RUNTIME + "/tmp"));
        return root;
    }

    private static Path write(Path root, String name) throws IOException {
        Path file = root.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, name);
    }
}
