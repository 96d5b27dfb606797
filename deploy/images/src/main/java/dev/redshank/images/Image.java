package dev.redshank.images;

import java.util.Arrays;
import java.util.List;

/** The images that the project builds. Paths are relative to the checkout. */
enum Image {
    NODE("node", "node/target/dist/lib", "node/target/dist/lib/jvm.options", "dev.redshank.server.Main"),
    OPERATOR("operator", "operator/target/dist/lib", "deploy/images/small-jvm.options", "dev.redshank.operator.Main"),
    E2E_CLIENT(
            "e2e-client",
            "e2e/kubernetes/target/dist/lib",
            "deploy/images/small-jvm.options",
            "dev.redshank.e2e.kubernetes.LoadClient");

    final String shortName;
    final String jarDirectory;
    final String jvmOptions;
    final String mainClass;

    Image(String shortName, String jarDirectory, String jvmOptions, String mainClass) {
        this.shortName = shortName;
        this.jarDirectory = jarDirectory;
        this.jvmOptions = jvmOptions;
        this.mainClass = mainClass;
    }

    static Image named(String shortName) {
        for (Image image : values()) {
            if (image.shortName.equals(shortName)) {
                return image;
            }
        }
        List<String> known =
                Arrays.stream(values()).map(image -> image.shortName).toList();
        throw new IllegalArgumentException("there is no image '" + shortName + "'; choose from " + known);
    }

    String repository() {
        return "redshank-" + shortName;
    }

    /** The name in the archive and in {@code deploy/install.yaml}. No registry serves it. */
    String localReference(String version) {
        return "localhost/" + repository() + ":" + version;
    }
}
