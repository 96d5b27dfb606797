package dev.redshank.images;

import com.google.cloud.tools.jib.api.Jib;
import com.google.cloud.tools.jib.api.JibContainerBuilder;
import com.google.cloud.tools.jib.api.buildplan.AbsoluteUnixPath;
import com.google.cloud.tools.jib.api.buildplan.FileEntriesLayer;
import com.google.cloud.tools.jib.api.buildplan.FileEntry;
import com.google.cloud.tools.jib.api.buildplan.FilePermissions;
import com.google.cloud.tools.jib.api.buildplan.Platform;
import com.google.cloud.tools.jib.api.buildplan.Port;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What is in an image, and how it starts. {@code deploy/Dockerfile} describes them for Docker, less the node's cache.
 *
 * <p>Layers go from the least changed to the most: the runtime, the libraries, our own jars.
 */
final class ImageContents {
    static final String RUNTIME = "deploy/images/target/runtime";
    static final String NODE_CACHE = "deploy/images/target/node.aot";

    private static final String USER = "65532:65532";
    private static final AbsoluteUnixPath LIB = AbsoluteUnixPath.get("/opt/redshank/lib");
    private static final AbsoluteUnixPath CACHE = LIB.resolve("node.aot");
    private static final AbsoluteUnixPath DATA = AbsoluteUnixPath.get("/data");
    private static final AbsoluteUnixPath TMP = AbsoluteUnixPath.get("/tmp");

    private final Path checkout;
    private final String version;

    ImageContents(Path checkout, String version) {
        this.checkout = checkout;
        this.version = version;
    }

    JibContainerBuilder of(Image image) throws IOException {
        FileEntriesLayer.Builder libraries = FileEntriesLayer.builder().setName("libraries");
        FileEntriesLayer.Builder program = FileEntriesLayer.builder().setName("program");
        // Backup, restore and import have a folder of their own, which the server's class path leaves out.
        for (String folder : image == Image.NODE ? List.of("", "transfer/") : List.of("")) {
            for (Path jar : jars(Path.of(image.jarDirectory, folder).toString())) {
                String name = jar.getFileName().toString();
                (name.startsWith("redshank-") ? program : libraries).addEntry(jar, LIB.resolve(folder + name));
            }
        }
        program.addEntry(built(image.jvmOptions), LIB.resolve("jvm.options"));
        program.addEntry(built("LICENSE"), AbsoluteUnixPath.get("/opt/redshank/LICENSE"));

        JibContainerBuilder container = Jib.fromScratch()
                .setPlatforms(Set.of(new Platform(architecture(), "linux")))
                .addFileEntriesLayer(runtime())
                .addFileEntriesLayer(libraries.build())
                .addFileEntriesLayer(program.build())
                .setUser(USER)
                .addEnvironmentVariable("PATH", "/opt/java/bin")
                .addEnvironmentVariable("LANG", "C.UTF-8")
                .addLabel("org.opencontainers.image.title", image.repository())
                .addLabel("org.opencontainers.image.version", version)
                .setEntrypoint(entrypoint(image));
        return image == Image.NODE ? asServer(container) : container;
    }

    /** The jars are named one by one because the node's cache fits one order, and a wildcard has the file system's. */
    private List<String> entrypoint(Image image) throws IOException {
        List<String> command = new ArrayList<>(List.of("/opt/java/bin/java", "@" + LIB.resolve("jvm.options")));
        if (image == Image.NODE) {
            command.add("-XX:AOTCache=" + CACHE);
        }
        String classPath = jars(image.jarDirectory).stream()
                .map(jar -> LIB.resolve(jar.getFileName()).toString())
                .collect(Collectors.joining(":"));
        command.addAll(List.of("-cp", classPath, image.mainClass));
        return command;
    }

    private JibContainerBuilder asServer(JibContainerBuilder container) throws IOException {
        FileEntry data = new FileEntry(
                checkout,
                DATA,
                FilePermissions.DEFAULT_FOLDER_PERMISSIONS,
                FileEntriesLayer.DEFAULT_MODIFICATION_TIME,
                USER);
        return container
                // A LimitRange can give a pod a memory limit that the operator does not know of.
                .addEnvironmentVariable("REDSHANK_FIT_MAXMEMORY", "yes")
                .addFileEntriesLayer(FileEntriesLayer.builder()
                        .setName("cache")
                        .addEntry(built(NODE_CACHE), CACHE)
                        .build())
                .addFileEntriesLayer(FileEntriesLayer.builder()
                        .setName("data")
                        .addEntry(data)
                        .build())
                .setWorkingDirectory(DATA)
                .addExposedPort(Port.tcp(6379))
                // No client of a container comes from its loopback, so protected mode would refuse them all.
                .setProgramArguments("--protected-mode", "no");
    }

    private FileEntriesLayer runtime() throws IOException {
        FileEntriesLayer.Builder layer = FileEntriesLayer.builder().setName("runtime");
        for (Path top : list(built(RUNTIME))) {
            layer.addEntryRecursive(top, AbsoluteUnixPath.get("/" + top.getFileName()), ImageContents::permissions);
        }
        return layer.build();
    }

    /** Ignores all but the executable bit, so that the builder's umask leaves no trace. */
    private static FilePermissions permissions(Path source, AbsoluteUnixPath target) {
        if (target.equals(TMP)) {
            return FilePermissions.fromOctalString("777");
        }
        return FilePermissions.fromOctalString(Files.isExecutable(source) ? "755" : "644");
    }

    private List<Path> jars(String directory) throws IOException {
        return list(built(directory)).stream()
                .filter(file -> file.toString().endsWith(".jar"))
                .toList();
    }

    private Path built(String relativePath) throws NoSuchFileException {
        Path path = checkout.resolve(relativePath);
        if (!Files.exists(path)) {
            throw new NoSuchFileException(relativePath, null, "it is missing; `make images` builds what images need");
        }
        return path;
    }

    private static List<Path> list(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.sorted().toList();
        }
    }

    /** The runtime is a copy of this JVM, so the image is for this JVM's processor. */
    private static String architecture() {
        String name = System.getProperty("os.arch");
        return name.equals("aarch64") ? "arm64" : name;
    }
}
