package dev.redshank.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.io.File;
import java.io.IOException;

/** The schemas in the committed CRDs, which {@link GeneratedManifestsTest} holds equal to the types. */
final class Schemas {
    private Schemas() {}

    static JsonNode of(Class<? extends HasMetadata> kind) throws IOException {
        return new YAMLMapper()
                .readTree(new File(HasMetadata.getFullResourceName(kind) + ".yaml"))
                .requiredAt("/spec/versions/0/schema/openAPIV3Schema");
    }
}
