package dev.redshank.operator.credentials;

import dev.redshank.api.Auth;
import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.PasswordPair;
import dev.redshank.operator.access.UserAccount;
import dev.redshank.operator.kube.ActionRequiredException;
import dev.redshank.operator.kube.ProblemCollector;
import dev.redshank.operator.nodes.AclClient;
import dev.redshank.operator.nodes.AppliedSettings;
import dev.redshank.operator.nodes.AppliedSettings.Kind;
import dev.redshank.operator.nodes.ConfigClient;
import dev.redshank.operator.status.ClusterEvent;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.operator.topology.ObservedTopology;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Brings the keyring up to date with the spec and its Secrets, and the nodes up to date with the keyring. */
public record KeyringReconciler(
        CredentialSecrets secrets,
        AclClient acl,
        ConfigClient config,
        AppliedSettings applied,
        ProblemCollector problems,
        Consumer<ClusterEvent> events) {

    /**
     * Stores the updated keyring and then sends it, so that an operator that dies in between can still log in. Returns
     * whether the cluster key is steady, with no adoption or rotation under way.
     */
    public boolean reconcile(
            Keyring before, ObservedTopology topology, String rotation, boolean firstReleaseIsWanted, Instant now) {
        Keyring after = advance(withUsers(before, topology, now), topology, rotation, firstReleaseIsWanted, now);
        secrets.store(after);
        apply(after, topology);
        changes(before, after).forEach(events);
        // The earlier stage counts too, because the users are updated only in the reconciliation after an adoption.
        return before.key().stage() == ClusterKey.Stage.STEADY && after.key().stage() == ClusterKey.Stage.STEADY;
    }

    /**
     * Updates the keyring's users from the spec. A user whose Secret or rules are invalid is reported, and stays as it
     * was.
     */
    private Keyring withUsers(Keyring keyring, ObservedTopology topology, Instant now) {
        // Until the nodes have the operator's user, the old password is the only way to log in, so it must not change.
        if (keyring.key().stage() == ClusterKey.Stage.ADOPTING) {
            return keyring;
        }
        Auth auth = topology.desired().spec().auth();
        Map<String, UserAccount> wanted = new TreeMap<>(keyring.users());
        wanted.keySet()
                .removeIf(name -> !name.equals(Keyring.DEFAULT_USER)
                        && auth.users().stream().noneMatch(user -> user.name().equals(name)));
        Optional<PasswordPair> defaults = read(() -> secrets.defaultPasswords(keyring.password()));
        defaults.ifPresent(
                passwords -> wanted.put(Keyring.DEFAULT_USER, UserAccount.of(Keyring.DEFAULT_RULES, passwords)));
        for (Auth.User user : auth.users()) {
            read(() -> secrets.passwords(user.secretName()))
                    .flatMap(passwords ->
                            validatedRules(user, keyring, topology).map(rules -> UserAccount.of(rules, passwords)))
                    .ifPresent(account -> wanted.put(user.name(), account));
        }
        String password = defaults.map(PasswordPair::main).orElse(keyring.password());
        return keyring.withUsers(password, wanted, now.getEpochSecond(), auth.passwordOverlapSeconds());
    }

    private Optional<PasswordPair> read(Supplier<PasswordPair> secret) {
        try {
            return Optional.of(secret.get());
        } catch (ActionRequiredException refusal) {
            problems.report(refusal.problem());
            return Optional.empty();
        }
    }

    /** Tries changed rules on every node first, because rules that a node refuses would keep it from starting. */
    private Optional<String> validatedRules(Auth.User user, Keyring keyring, ObservedTopology topology) {
        Optional<String> current =
                Optional.ofNullable(keyring.users().get(user.name())).map(UserAccount::rules);
        if (current.equals(Optional.of(user.rules())) || topology.nodes().isEmpty()) {
            return current;
        }
        for (ServerState node : topology.nodes()) {
            Optional<String> cause = acl.whyRefused(node, user.rules());
            if (cause.isPresent()) {
                problems.report(new ReconcileProblem(
                        "UserRejected", "Correct the rules of user " + user.name() + ": " + cause.get()));
                return current;
            }
        }
        return Optional.of(user.rules());
    }

    /** Moves the cluster key to its next stage, if every node has the current one. */
    private Keyring advance(
            Keyring keyring, ObservedTopology topology, String rotation, boolean firstReleaseIsWanted, Instant now) {
        ClusterKey key = keyring.key();
        if (firstReleaseIsWanted
                || topology.nodes().stream()
                        .anyMatch(node -> unprovedLinks(node).isEmpty())) {
            key = key.requiringProof(false);
        }
        if (!isAppliedEverywhere(keyring, topology)) {
            return keyring.withKey(key);
        }
        if (!firstReleaseIsWanted
                && !topology.nodes().isEmpty()
                && topology.unresponsivePods().isEmpty()
                && topology.nodes().stream()
                        .allMatch(node -> unprovedLinks(node).equals(OptionalInt.of(0)))) {
            key = key.requiringProof(true);
        }
        return keyring.withoutOldRemovals(now.getEpochSecond())
                .withKey(key.advance(rotation, CredentialSecrets::generate));
    }

    private static OptionalInt unprovedLinks(ServerState node) {
        return node.info().software().unprovedLinks();
    }

    /** Whether every node has the keyring. A stopped pod counts, because it will start from the Secret's file. */
    private boolean isAppliedEverywhere(Keyring keyring, ObservedTopology topology) {
        return topology.unresponsivePods().stream().allMatch(PodState::isConfirmedStopped)
                && topology.nodes().stream()
                        .allMatch(node -> applied.has(node, Kind.USERS, keyring)
                                && applied.has(node, Kind.PEER_SECRETS, keyring.key()));
    }

    /** Sends the keyring. Every node gets the users before any is told to log in as one. */
    private void apply(Keyring keyring, ObservedTopology topology) {
        for (ServerState node : topology.nodes()) {
            problems.attempt(
                    "Setting the users of " + node.name(),
                    () -> applied.ensure(node, Kind.USERS, keyring, () -> acl.install(node, keyring)));
        }
        for (ServerState node : topology.nodes()) {
            Map<String, String> directives = new TreeMap<>(keyring.replicationDirectives());
            if (unprovedLinks(node).isPresent()) {
                directives.putAll(keyring.busDirectives());
            }
            problems.attempt(
                    "Setting the secrets of " + node.name(),
                    () -> applied.ensure(
                            node, Kind.PEER_SECRETS, keyring.key(), () -> config.setAll(node, directives)));
        }
    }

    private static List<ClusterEvent> changes(Keyring before, Keyring after) {
        List<ClusterEvent> events = new ArrayList<>();
        after.users().forEach((name, account) -> {
            if (!account.equals(before.users().get(name))) {
                int passwords = 1
                        + (account.alternate() == null ? 0 : 1)
                        + account.replaced().size();
                events.add(new ClusterEvent(
                        false, "UserUpdated", "Updated user " + name + ". Valid passwords: " + passwords));
            }
        });
        before.users().keySet().stream()
                .filter(name -> !after.users().containsKey(name))
                .forEach(name -> events.add(new ClusterEvent(false, "UserRemoved", "Removed user " + name)));
        if (before.key().stage() == ClusterKey.Stage.RETIRING && after.key().stage() == ClusterKey.Stage.STEADY) {
            events.add(new ClusterEvent(
                    false, "KeysRotated", "Replaced the secrets of the operator, of replication and of the bus"));
        }
        if (!before.key().busRequiresProof() && after.key().busRequiresProof()) {
            events.add(new ClusterEvent(
                    false, "BusSecured", "Every node has proved the bus secret, and it is now required"));
        }
        return events;
    }
}
