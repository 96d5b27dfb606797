package dev.redshank.images;

import com.google.cloud.tools.jib.api.Containerizer;
import com.google.cloud.tools.jib.api.ImageReference;
import com.google.cloud.tools.jib.api.InvalidImageReferenceException;
import com.google.cloud.tools.jib.api.RegistryImage;
import com.google.cloud.tools.jib.frontend.CredentialRetrieverFactory;
import java.nio.file.Path;
import java.util.regex.Pattern;

/**
 * Where images are pushed.
 *
 * @param prefix a registry's host and an optional path, such as {@code registry.example.com/team}
 * @param dockerConfig the file that holds the credentials, or names the program that has them
 */
record Registry(String prefix, Path dockerConfig) {
    private static final Pattern PREFIX = Pattern.compile("[a-z0-9][a-z0-9._-]*(:\\d+)?(/[a-z0-9][a-z0-9._-]*)*");
    private static final Pattern LOOPBACK = Pattern.compile("(localhost|127(\\.\\d{1,3}){3})(:\\d+)?(/.*)?");

    Registry {
        prefix = prefix.replaceFirst("/+$", "");
        if (!PREFIX.matcher(prefix).matches()) {
            throw new IllegalArgumentException(
                    "the registry must look like registry.example.com/team: lower case, with no scheme or password");
        }
    }

    String reference(Image image, String version) {
        return prefix + "/" + image.repository() + ":" + version;
    }

    /** As with Docker, only a registry on this machine may go without verified TLS. */
    boolean allowsPlainHttp() {
        return LOOPBACK.matcher(prefix).matches();
    }

    Containerizer destination(Image image, String version) throws InvalidImageReferenceException {
        ImageReference reference = ImageReference.parse(reference(image, version));
        CredentialRetrieverFactory credentials = CredentialRetrieverFactory.forImage(reference, _ -> {});
        RegistryImage target =
                RegistryImage.named(reference).addCredentialRetriever(credentials.dockerConfig(dockerConfig));
        System.setProperty("sendCredentialsOverHttp", String.valueOf(allowsPlainHttp()));
        return Containerizer.to(target).setAllowInsecureRegistries(allowsPlainHttp());
    }

    static Path usualDockerConfig() {
        String directory = System.getenv("DOCKER_CONFIG");
        return directory == null || directory.isEmpty()
                ? Path.of(System.getProperty("user.home"), ".docker", "config.json")
                : Path.of(directory, "config.json");
    }
}
