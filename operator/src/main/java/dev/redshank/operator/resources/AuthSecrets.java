package dev.redshank.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.operator.access.Keyring;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Builds and reads the Secret that clients use and the one that the nodes mount. */
public final class AuthSecrets {
    public static final String PASSWORD_KEY = "password";
    public static final String ALTERNATE_KEY = "alternatePassword";

    /**
     * The file of users and replication credentials. It holds only directives that every release of the node can read.
     */
    static final String AUTH_FILE = "auth.conf";

    static final String TRANSFER_KEY = "transfer-password";
    /** A Job reads whose backup it makes from where it reads the password, so it cannot mistake a new cluster for an earlier one. */
    static final String OWNER_KEY = "backup-owner";

    static final String BUS_FILE = "bus.conf";

    private static final String KEYRING_KEY = "keyring.json";

    private AuthSecrets() {}

    public static Secret forClients(ResourceNames names, String password) {
        return secret(names, names.clientSecret(), Map.of(PASSWORD_KEY, password));
    }

    public static Secret forNodes(ResourceNames names, Keyring keyring) {
        return secret(
                names,
                names.nodeSecret(),
                Map.of(
                        PASSWORD_KEY,
                        keyring.password(),
                        TRANSFER_KEY,
                        keyring.transferPassword(),
                        OWNER_KEY,
                        names.uid(),
                        KEYRING_KEY,
                        Serialization.asJson(keyring),
                        AUTH_FILE,
                        authFile(keyring),
                        BUS_FILE,
                        NodeConfig.lines(keyring.busDirectives())));
    }

    public static String authFile(Keyring keyring) {
        StringBuilder file = new StringBuilder(NodeConfig.lines(keyring.replicationDirectives()));
        keyring.accounts().forEach((name, account) -> {
            // "reset" is left out: a new user has nothing to undo.
            List<String> words = Stream.concat(
                            Stream.of(name), account.aclRules().stream().skip(1))
                    .toList();
            file.append(NodeConfig.line("user", words));
        });
        return file.toString();
    }

    /**
     * Reads the stored keyring. Empty for the Secret of release 0.1, which has only the password, and for a damaged
     * one.
     */
    public static Optional<Keyring> keyring(Secret secret) {
        try {
            return Optional.of(text(secret, KEYRING_KEY))
                    .filter(json -> !json.isEmpty())
                    .map(json -> Serialization.unmarshal(json, Keyring.class));
        } catch (RuntimeException _) {
            // The parser's error is dropped, because it would quote the secrets.
            return Optional.empty();
        }
    }

    /** Empty if the Secret has no such key. */
    public static String text(Secret secret, String key) {
        return new String(bytes(secret, key), UTF_8);
    }

    public static byte[] bytes(Secret secret, String key) {
        return Base64.getDecoder().decode(secret.getData().getOrDefault(key, ""));
    }

    private static Secret secret(ResourceNames names, String name, Map<String, String> texts) {
        Map<String, String> data = new TreeMap<>(texts);
        data.replaceAll((_, text) -> Base64.getEncoder().encodeToString(text.getBytes(UTF_8)));
        return new SecretBuilder()
                .withMetadata(names.metadata(name, names.labels()))
                .withData(data)
                .build();
    }
}
