package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import java.util.Base64;
import java.util.Map;

public final class Secrets {
    public static final String PASSWORD_KEY = "password";
    static final String FILE = "auth.conf";

    private Secrets() {}

    public static Secret forClients(Names names, String password) {
        return secret(names, names.clientSecret(), Map.of(PASSWORD_KEY, encode(password)));
    }

    public static Secret forNodes(Names names, String password) {
        String file = NodeConfig.line("requirepass", password) + NodeConfig.line("masterauth", password);
        return secret(names, names.nodeSecret(), Map.of(PASSWORD_KEY, encode(password), FILE, encode(file)));
    }

    /** Empty if the Secret has none. */
    public static String password(Secret secret) {
        return new String(Base64.getDecoder().decode(secret.getData().getOrDefault(PASSWORD_KEY, "")), UTF_8);
    }

    private static Secret secret(Names names, String name, Map<String, String> data) {
        return new SecretBuilder()
                .withMetadata(names.metadata(name, names.labels()))
                .withData(data)
                .build();
    }

    private static String encode(String text) {
        return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    }
}
