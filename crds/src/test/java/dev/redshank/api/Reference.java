package dev.redshank.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the manual's page on the resource from the CRD's schema: one table for each object. */
final class Reference {
    private static final List<Map.Entry<String, String>> LIMITS = List.of(
            Map.entry("minimum", "At least %s."),
            Map.entry("maximum", "At most %s."),
            Map.entry("maxLength", "At most %s characters."),
            Map.entry("maxItems", "At most %s items."),
            Map.entry("maxProperties", "At most %s entries."),
            Map.entry("pattern", "Matches `%s`."));

    private final StringBuilder page = new StringBuilder();

    private Reference() {}

    static String of(String crd, String command) throws IOException {
        JsonNode definition = new YAMLMapper().readTree(crd);
        String kind = definition.at("/spec/names/kind").asText();
        JsonNode version = definition.at("/spec/versions/0");
        JsonNode schema = version.at("/schema/openAPIV3Schema");
        Reference reference = new Reference();
        reference.page.append("""
                # %s reference

                Generated from the types in `crds/` by `%s`. [The operator](operator.md) explains what the fields do together.

                `apiVersion: redshank.dev/%s`, `kind: %s`. %s
                """.formatted(
                        kind,
                        command,
                        version.get("name").asText(),
                        kind,
                        schema.get("description").asText()));
        reference.rules(schema);
        schema.get("properties").forEachEntry(reference::section);
        return reference.page.toString();
    }

    private void section(String path, JsonNode schema) {
        if (schema.has("items")) {
            section(path + "[]", schema.get("items"));
        } else if (schema.has("properties")) {
            page.append("\n## `").append(path).append("`\n\n| Field | Type | Default | Meaning |\n|---|---|---|---|\n");
            schema.get("properties").forEachEntry((name, field) -> row(name, field, schema.path("required")));
            rules(schema);
            // Conditions have the shape that they have everywhere in Kubernetes.
            schema.get("properties").properties().stream()
                    .filter(field -> !field.getKey().equals("conditions"))
                    .forEach(field -> section(path + "." + field.getKey(), field.getValue()));
        }
    }

    private void row(String name, JsonNode field, JsonNode required) {
        boolean isRequired =
                required.valueStream().anyMatch(other -> other.asText().equals(name));
        String fallback =
                field.path("default").isValueNode() ? "`" + field.get("default") + "`" : isRequired ? "Required" : "";
        List<String> meaning =
                new ArrayList<>(List.of(escape(field.path("description").asText())));
        for (Map.Entry<String, String> limit : LIMITS) {
            if (field.has(limit.getKey()) && !isQuantity(field)) {
                meaning.add(limit.getValue()
                        .formatted(field.get(limit.getKey()).asText().replaceFirst("\\.0$", "")));
            }
        }
        if (!field.has("properties")) {
            messages(field).forEach(message -> meaning.add("Checked: " + message + "."));
        }
        page.append(Stream.of(
                        "`" + name + "`",
                        type(field),
                        fallback,
                        String.join(" ", meaning).strip())
                .map(cell -> cell.replace("|", "\\|").replace('\n', ' '))
                .collect(Collectors.joining(" | ", "| ", " |\n")));
    }

    private void rules(JsonNode schema) {
        List<String> messages = messages(schema);
        if (!messages.isEmpty()) {
            page.append("\nThe API server's refusals:\n\n");
            messages.forEach(message -> page.append("- ").append(message).append('\n'));
        }
    }

    private static List<String> messages(JsonNode schema) {
        return schema.path("x-kubernetes-validations")
                .valueStream()
                .map(rule -> escape(
                        rule.path("message").asText("`" + rule.get("rule").asText() + "`")))
                .toList();
    }

    private static String type(JsonNode field) {
        if (field.has("enum")) {
            return field.get("enum")
                    .valueStream()
                    .map(value -> "`" + value.asText() + "`")
                    .collect(Collectors.joining(", "));
        } else if (field.has("items")) {
            return "list of " + type(field.get("items"));
        } else if (field.path("additionalProperties").isObject()) {
            return "map of " + type(field.get("additionalProperties"));
        }
        return isQuantity(field) ? "quantity" : field.path("type").asText("object");
    }

    private static boolean isQuantity(JsonNode field) {
        return field.has("x-kubernetes-int-or-string");
    }

    private static String escape(String text) {
        return text.replace("<", "\\<").replace("*", "\\*");
    }
}
