package dev.redshank.images;

import com.google.cloud.tools.jib.api.InvalidImageReferenceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Builds container images with no Docker daemon. Run it from the root of the checkout. */
public final class Main {
    private static final String USAGE = "usage: archive IMAGE... | push REGISTRY IMAGE...";
    private static final Path OUTPUT = Path.of("deploy/images/target");

    private Main() {}

    public static void main(String[] arguments) throws InterruptedException {
        String version = Objects.requireNonNull(Main.class.getPackage().getImplementationVersion(), "run from the jar");
        List<String> words = List.of(arguments);
        try (Publisher publisher = new Publisher(Path.of("."), version)) {
            if (words.size() > 1 && words.getFirst().equals("archive")) {
                archive(publisher, images(words, 1), version);
            } else if (words.size() > 2 && words.getFirst().equals("push")) {
                push(publisher, new Registry(words.get(1), Registry.usualDockerConfig()), images(words, 2), version);
            } else {
                throw new IllegalArgumentException(USAGE);
            }
        } catch (IOException | InvalidImageReferenceException | IllegalArgumentException e) {
            System.err.println("images: " + e.getMessage());
            System.exit(1);
        }
    }

    private static List<Image> images(List<String> words, int from) {
        return words.stream().skip(from).map(Image::named).toList();
    }

    private static void archive(Publisher publisher, List<Image> images, String version)
            throws IOException, InvalidImageReferenceException, InterruptedException {
        for (Image image : images) {
            Path file = OUTPUT.resolve(image.repository() + ".tar");
            publisher.archive(image, file);
            System.out.printf("%s: %s, %d MB%n", file, image.localReference(version), Files.size(file) / 1_000_000);
        }
    }

    private static void push(Publisher publisher, Registry registry, List<Image> images, String version)
            throws IOException, InvalidImageReferenceException, InterruptedException {
        InstallManifest manifest = new InstallManifest(Files.readString(Path.of("deploy/install.yaml")), version);
        Map<Image, String> pushed = new EnumMap<>(Image.class);
        for (Image image : images) {
            String reference = publisher.push(image, registry);
            pushed.put(image, reference);
            Files.writeString(OUTPUT.resolve(image.repository() + ".pushed"), reference + "\n");
            System.out.println("Pushed " + reference);
        }
        Path file = Files.writeString(OUTPUT.resolve("install.yaml"), manifest.naming(pushed));
        Path values = Files.writeString(OUTPUT.resolve("values.yaml"), manifest.chartValues(pushed));
        System.out.println("Install with: kubectl apply -f " + file);
        System.out.println(
                "Or with: helm install redshank-operator deploy/chart -n redshank-system --create-namespace -f "
                        + values);
    }
}
