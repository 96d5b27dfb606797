package dev.redshank.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;

/** The chart as real Helm renders it. */
record Chart(String text) {
    static final String DIRECTORY = "../deploy/chart";

    /** Each setting is as for {@code helm --set}. */
    static Chart render(String... settings) {
        return new Chart(Peer.HELM.call(arguments(settings)));
    }

    static String[] arguments(String... settings) {
        return Stream.concat(
                        Stream.of(
                                "template",
                                "redshank-operator",
                                DIRECTORY,
                                "--namespace=redshank-system",
                                "--kube-version=1.30.0"),
                        Stream.of(settings).map(setting -> "--set=" + setting))
                .toArray(String[]::new);
    }

    List<JsonNode> all(String kind) {
        try (MappingIterator<JsonNode> objects =
                new YAMLMapper().readerFor(JsonNode.class).readValues(text)) {
            return objects.readAll().stream()
                    .filter(object -> object.path("kind").asText().equals(kind))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    JsonNode only(String kind) {
        List<JsonNode> objects = all(kind);
        assertThat(objects).hasSize(1);
        return objects.getFirst();
    }
}
