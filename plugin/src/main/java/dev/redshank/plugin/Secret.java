package dev.redshank.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Base64;

/** The data of a Kubernetes Secret. */
final class Secret {
    private final String name;
    private final JsonNode data;

    Secret(String name, JsonNode data) {
        this.name = name;
        this.data = data;
    }

    static Secret read(Kubectl kubectl, String name) {
        return new Secret(name, kubectl.get("secret", name).path("data"));
    }

    String name() {
        return name;
    }

    byte[] require(String key) {
        String value = data.path(key).asText();
        if (value.isEmpty()) {
            throw new PluginException("Secret " + name + " has no key '" + key + "'");
        }
        return Base64.getDecoder().decode(value);
    }
}
