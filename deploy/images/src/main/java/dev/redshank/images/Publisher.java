package dev.redshank.images;

import com.google.cloud.tools.jib.api.CacheDirectoryCreationException;
import com.google.cloud.tools.jib.api.Containerizer;
import com.google.cloud.tools.jib.api.InvalidImageReferenceException;
import com.google.cloud.tools.jib.api.RegistryException;
import com.google.cloud.tools.jib.api.RegistryUnauthorizedException;
import com.google.cloud.tools.jib.api.TarImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;

/** Writes images to archives or pushes them. Both ways give the same digest for the same files. */
final class Publisher implements AutoCloseable {
    private final ImageContents contents;
    private final String version;

    // Jib trusts a cached layer by its files' times, which a reproducible build keeps constant.
    // So the cache lasts for one run, in which it saves compressing the runtime again for each image.
    private final Path layerCache = Files.createTempDirectory("redshank-layers");

    Publisher(Path checkout, String version) throws IOException {
        this.contents = new ImageContents(checkout, version);
        this.version = version;
    }

    void archive(Image image, Path file) throws IOException, InvalidImageReferenceException, InterruptedException {
        Path partial = file.resolveSibling(file.getFileName() + ".partial");
        build(image, Containerizer.to(TarImage.at(partial).named(image.localReference(version))));
        Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Returns the pushed image's name with its digest, so that no worker runs an older image of the same tag. */
    String push(Image image, Registry registry)
            throws IOException, InvalidImageReferenceException, InterruptedException {
        return registry.reference(image, version) + "@" + build(image, registry.destination(image, version));
    }

    private String build(Image image, Containerizer destination) throws IOException, InterruptedException {
        destination
                .setToolName("redshank")
                .setToolVersion(version)
                .setApplicationLayersCache(layerCache)
                .setBaseImageLayersCache(layerCache);
        try {
            return contents.of(image).containerize(destination).getDigest().toString();
        } catch (RegistryUnauthorizedException e) {
            throw new IOException(e.getMessage() + ": log in with `docker login`, or see docs/install.md", e);
        } catch (RegistryException | CacheDirectoryCreationException | ExecutionException e) {
            throw new IOException("cannot write " + image.repository() + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.walk(layerCache)) {
            for (Path file : files.toList().reversed()) {
                Files.delete(file);
            }
        }
    }
}
