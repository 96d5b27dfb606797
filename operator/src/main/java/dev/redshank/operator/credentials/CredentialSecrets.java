package dev.redshank.operator.credentials;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.PasswordPair;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.KubernetesApi;
import dev.redshank.operator.kube.OwnedObjects;
import dev.redshank.operator.resources.AuthSecrets;
import dev.redshank.operator.resources.ResourceNames;
import io.fabric8.kubernetes.api.model.Secret;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The Secrets with passwords: those that people write, and the one that holds the {@link Keyring}. */
public final class CredentialSecrets {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final int GENERATED_BYTES = 24;
    private static final int MAX_PASSWORD_LENGTH = 512;

    private final KubernetesApi api;
    private final OwnedObjects objects;
    private final ResourceNames names;

    private @Nullable Secret stored;

    public CredentialSecrets(KubernetesApi api, OwnedObjects objects, ResourceNames names) {
        this.api = api;
        this.objects = objects;
        this.names = names;

        stored = objects.secret(names.nodeSecret()).orElse(null);
        if (stored != null) {
            objects.requireOurs(stored);
        }
    }

    public String version() {
        return stored == null ? "" : stored.getMetadata().getResourceVersion();
    }

    /**
     * The stored keyring, or else a first one, which the caller must store. Only a cluster with no Secret, pod or volume
     * from before is bootstrapped, since a bootstrap begins by emptying it.
     */
    public Keyring keyring(RedisCluster cluster, boolean nodesExist, boolean volumesExist) {
        Keyring keyring = storedOrFirst(rotation(cluster), nodesExist);
        boolean isNew = stored == null && !nodesExist && !volumesExist;
        return isNew ? keyring.withBootstrapping(cluster.getSpec().bootstrap() != null) : keyring;
    }

    /** The value of the rotate-keys annotation, or empty. */
    public static String rotation(RedisCluster cluster) {
        return cluster.getMetadata().getAnnotations().getOrDefault(RedisCluster.ROTATE_KEYS, "");
    }

    /** The Secret of release 0.1 has no keyring, only a password, which the first keyring takes over. */
    private Keyring storedOrFirst(String rotation, boolean nodesExist) {
        Optional<Secret> secret = Optional.ofNullable(stored);
        return secret.flatMap(AuthSecrets::keyring).orElseGet(() -> {
            PasswordPair passwords = secret.map(found -> AuthSecrets.text(found, AuthSecrets.PASSWORD_KEY))
                    .filter(password -> !password.isEmpty())
                    .map(password -> new PasswordPair(password, null))
                    .orElseGet(() -> defaultPasswords(generate()));
            return Keyring.first(passwords, ClusterKey.first(generate(), rotation, nodesExist));
        });
    }

    void store(Keyring keyring) {
        Secret wanted = AuthSecrets.forNodes(names, keyring);
        if (stored == null) {
            stored = api.create(wanted);
            return;
        }
        Secret changed = stored.edit()
                .withData(wanted.getData())
                .withMetadata(objects.kept(stored, false).orElse(stored.getMetadata()))
                .build();
        if (!changed.equals(stored)) {
            stored = api.update(changed);
        }
    }

    /** Makes the generated password go or stay with the volumes. A Secret that a user supplied is left alone. */
    public void applyRetention(boolean outliveCluster) {
        objects.secret(names.clientSecret())
                .filter(secret -> secret.getMetadata().getLabels().containsKey(ResourceNames.CLUSTER_LABEL))
                .ifPresent(secret -> objects.kept(secret, outliveCluster)
                        .ifPresent(metadata ->
                                api.update(secret.edit().withMetadata(metadata).build())));
    }

    /** Reads the default user's passwords. If their Secret is missing, it is created with the given password. */
    PasswordPair defaultPasswords(String ifMissing) {
        Secret secret = objects.secret(names.clientSecret())
                .orElseGet(() -> api.create(AuthSecrets.forClients(names, ifMissing)));
        // A Secret that an earlier cluster of this name owns is about to be garbage collected, so it must not be used.
        if (stored == null && secret.getMetadata().getLabels().containsKey(ResourceNames.CLUSTER_LABEL)) {
            objects.requireOurs(secret);
        }
        return passwords(secret);
    }

    PasswordPair passwords(String secretName) {
        return passwords(objects.secret(secretName).orElseThrow(() -> unusable(secretName)));
    }

    private static PasswordPair passwords(Secret secret) {
        String main = AuthSecrets.text(secret, AuthSecrets.PASSWORD_KEY);
        String alternate = AuthSecrets.text(secret, AuthSecrets.ALTERNATE_KEY);
        if (main.isEmpty() || Math.max(main.length(), alternate.length()) > MAX_PASSWORD_LENGTH) {
            throw unusable(secret.getMetadata().getName());
        }
        return new PasswordPair(main, alternate.isEmpty() ? null : alternate);
    }

    private static ActionRequiredException unusable(String secretName) {
        return new ActionRequiredException(
                "InvalidSecret",
                "Secret " + secretName + " must exist and have a key '" + AuthSecrets.PASSWORD_KEY
                        + "'. A password has 1 to " + MAX_PASSWORD_LENGTH + " characters");
    }

    static String generate() {
        byte[] bytes = new byte[GENERATED_BYTES];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
