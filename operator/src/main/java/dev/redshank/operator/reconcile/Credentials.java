package dev.redshank.operator.reconcile;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.Passwords;
import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.Secrets;
import io.fabric8.kubernetes.api.model.Secret;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The Secrets with passwords: those that people write, and the one that holds the {@link Keyring}. */
final class Credentials {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final int GENERATED_BYTES = 24;
    private static final int MAX_PASSWORD_LENGTH = 512;

    private final OwnedObjects objects;
    private final Names names;
    private final String rotation;
    private @Nullable Secret stored;

    Credentials(OwnedObjects objects, Names names, RedisCluster cluster) {
        this.objects = objects;
        this.names = names;
        rotation = cluster.getMetadata().getAnnotations().getOrDefault(RedisCluster.ROTATE_KEYS, "");
        stored = objects.secret(names.nodeSecret()).orElse(null);
        if (stored != null) {
            objects.requireOurs(stored);
        }
    }

    /** The value of the rotate-keys annotation, or empty. */
    String rotation() {
        return rotation;
    }

    boolean isNew() {
        return stored == null;
    }

    String version() {
        return stored == null ? "" : stored.getMetadata().getResourceVersion();
    }

    /** The stored keyring, or else a first one, which the caller must store. A cluster of release 0.1 has only a password. */
    Keyring keyring(boolean nodesExist) {
        Optional<Secret> secret = Optional.ofNullable(stored);
        return secret.flatMap(Secrets::keyring).orElseGet(() -> {
            Passwords passwords = secret.map(found -> Secrets.text(found, Secrets.PASSWORD_KEY))
                    .filter(password -> !password.isEmpty())
                    .map(password -> new Passwords(password, null))
                    .orElseGet(() -> defaultPasswords(generate()));
            return Keyring.first(passwords, ClusterKey.first(generate(), rotation, nodesExist));
        });
    }

    void store(Keyring keyring) {
        Secret wanted = Secrets.forNodes(names, keyring);
        if (stored == null) {
            stored = objects.client().resource(wanted).create();
        } else if (!stored.getData().equals(wanted.getData())
                || !stored.hasOwnerReferenceFor(names.owner().getUid())) {
            Secret changed = stored.edit()
                    .withData(wanted.getData())
                    .editMetadata()
                    .withOwnerReferences(names.owner())
                    .endMetadata()
                    .build();
            stored = objects.client().resource(changed).update();
        }
    }

    /** Reads the default user's passwords. If their Secret is missing, it is created with the given password. */
    Passwords defaultPasswords(String ifMissing) {
        Secret secret = objects.secret(names.clientSecret())
                .orElseGet(() -> objects.client()
                        .resource(Secrets.forClients(names, ifMissing))
                        .create());
        // A Secret that an earlier cluster of this name owns is about to be garbage collected, so it must not be used.
        if (stored == null && secret.getMetadata().getLabels().containsKey(Names.CLUSTER_LABEL)) {
            objects.requireOurs(secret);
        }
        return passwords(secret);
    }

    Passwords passwords(String secretName) {
        return passwords(objects.secret(secretName).orElseThrow(() -> unusable(secretName)));
    }

    private static Passwords passwords(Secret secret) {
        String main = Secrets.text(secret, Secrets.PASSWORD_KEY);
        String alternate = Secrets.text(secret, Secrets.ALTERNATE_KEY);
        if (main.isEmpty() || Math.max(main.length(), alternate.length()) > MAX_PASSWORD_LENGTH) {
            throw unusable(secret.getMetadata().getName());
        }
        return new Passwords(main, alternate.isEmpty() ? null : alternate);
    }

    private static Refusal unusable(String secretName) {
        return new Refusal(
                "InvalidSecret",
                "Secret " + secretName + " must exist and have a key '" + Secrets.PASSWORD_KEY
                        + "'. A password has 1 to " + MAX_PASSWORD_LENGTH + " characters");
    }

    static String generate() {
        byte[] bytes = new byte[GENERATED_BYTES];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
