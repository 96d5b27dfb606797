package dev.redshank.operator.reconcile;

import dev.redshank.operator.resources.Names;
import dev.redshank.operator.resources.Secrets;
import dev.redshank.operator.status.Problem;
import io.fabric8.kubernetes.api.model.Secret;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;

/** Provides the password. Secrets are read by name and never cached, so the operator needs no right to list them. */
final class Credentials {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final int GENERATED_BYTES = 24;
    private static final int MAX_PASSWORD_LENGTH = 512;

    private final OwnedObjects objects;
    private final Names names;

    Credentials(OwnedObjects objects, Names names) {
        this.objects = objects;
        this.names = names;
    }

    /** Creates whichever of the two Secrets is missing, and returns the password that the nodes have. */
    String ensurePassword(Consumer<Problem> problems) {
        Optional<Secret> forNodes = read(names.nodeSecret());
        forNodes.ifPresent(objects::requireOurs);
        Optional<String> inForce = forNodes.map(Secrets::password);
        Secret forClients = read(names.clientSecret())
                .orElseGet(() -> create(Secrets.forClients(names, inForce.orElseGet(Credentials::generate))));
        String published = Secrets.password(forClients);
        if (inForce.isEmpty()) {
            requireUsable(forClients, published);
            create(Secrets.forNodes(names, published));
            return published;
        }
        if (!inForce.get().equals(published)) {
            problems.accept(new Problem(
                    "PasswordChanged",
                    "The password of a running cluster cannot be changed, and the old one still applies. Restore it in Secret "
                            + names.clientSecret() + ", or delete that Secret to have it restored"));
        }
        return inForce.get();
    }

    private void requireUsable(Secret secret, String password) {
        // One that an earlier cluster of this name left behind is about to be collected.
        if (secret.getMetadata().getLabels().containsKey(Names.CLUSTER_LABEL)) {
            objects.requireOurs(secret);
        }
        if (password.isEmpty() || password.length() > MAX_PASSWORD_LENGTH) {
            throw new Refusal(
                    "InvalidSecret",
                    "Give Secret " + names.clientSecret() + " a key '" + Secrets.PASSWORD_KEY + "' of 1 to "
                            + MAX_PASSWORD_LENGTH + " characters, or delete it to have a password generated");
        }
    }

    private Optional<Secret> read(String name) {
        return Optional.ofNullable(objects.client()
                .secrets()
                .inNamespace(names.namespace())
                .withName(name)
                .get());
    }

    private Secret create(Secret secret) {
        return objects.client().resource(secret).create();
    }

    private static String generate() {
        byte[] bytes = new byte[GENERATED_BYTES];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
