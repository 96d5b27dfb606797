package dev.redshank.images;

import java.util.List;
import java.util.Map;

/** The text of {@code deploy/install.yaml}, which names the node and operator images of one version. */
record InstallManifest(String text, String version) {
    InstallManifest {
        for (Image image : List.of(Image.NODE, Image.OPERATOR)) {
            if (!text.contains(image.localReference(version))) {
                throw new IllegalArgumentException(
                        "deploy/install.yaml does not name " + image.localReference(version));
            }
        }
    }

    /** The same choice of images, for the Helm chart. */
    String chartValues(Map<Image, String> references) {
        return "image: %s\nnodeImage: %s\n"
                .formatted(
                        references.getOrDefault(Image.OPERATOR, Image.OPERATOR.localReference(version)),
                        references.getOrDefault(Image.NODE, Image.NODE.localReference(version)));
    }

    String naming(Map<Image, String> references) {
        String renamed = text;
        for (Map.Entry<Image, String> reference : references.entrySet()) {
            renamed = renamed.replace(reference.getKey().localReference(version), reference.getValue());
        }
        return renamed;
    }
}
