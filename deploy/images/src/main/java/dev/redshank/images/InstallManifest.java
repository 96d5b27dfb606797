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

    String naming(Map<Image, String> references) {
        String renamed = text;
        for (Map.Entry<Image, String> reference : references.entrySet()) {
            renamed = renamed.replace(reference.getKey().localReference(version), reference.getValue());
        }
        return renamed;
    }
}
