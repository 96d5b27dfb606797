package dev.redshank.operator.reconcile;

import dev.redshank.api.Auth;
import dev.redshank.operator.access.Account;
import dev.redshank.operator.access.ClusterKey;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.access.Passwords;
import dev.redshank.operator.nodes.Connections;
import dev.redshank.operator.nodes.Settings;
import dev.redshank.operator.nodes.Users;
import dev.redshank.operator.reconcile.Deliveries.Topic;
import dev.redshank.operator.status.Announcement;
import dev.redshank.operator.status.Problem;
import dev.redshank.operator.topology.Node;
import dev.redshank.operator.topology.Pod;
import dev.redshank.operator.topology.Topology;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Brings the keyring up to date with the spec and its Secrets, and the nodes up to date with the keyring. */
record KeyringSync(Topology topology, Connections connections, Deliveries deliveries, Chores chores) {

    /**
     * Updates the keyring's users from the spec. A user whose Secret or rules are invalid is reported, and stays as it
     * was.
     */
    Keyring withUsers(Keyring keyring, Credentials credentials, Instant now) {
        // Until the nodes have the operator's user, the old password is the only way to log in, so it must not change.
        if (keyring.key().stage() == ClusterKey.Stage.ADOPTING) {
            return keyring;
        }
        Auth auth = topology.goal().spec().auth();
        Map<String, Account> wanted = new TreeMap<>(keyring.users());
        wanted.keySet()
                .removeIf(name -> !name.equals(Keyring.DEFAULT_USER)
                        && auth.users().stream().noneMatch(user -> user.name().equals(name)));
        Optional<Passwords> defaults = read(() -> credentials.defaultPasswords(keyring.password()));
        defaults.ifPresent(passwords -> wanted.put(Keyring.DEFAULT_USER, Account.of(Keyring.DEFAULT_RULES, passwords)));
        for (Auth.User user : auth.users()) {
            read(() -> credentials.passwords(user.secretName()))
                    .flatMap(passwords -> vettedRules(user, keyring).map(rules -> Account.of(rules, passwords)))
                    .ifPresent(account -> wanted.put(user.name(), account));
        }
        String password = defaults.map(Passwords::main).orElse(keyring.password());
        return keyring.withUsers(password, wanted, now.getEpochSecond(), auth.passwordOverlapSeconds());
    }

    private Optional<Passwords> read(Supplier<Passwords> secret) {
        try {
            return Optional.of(secret.get());
        } catch (Refusal refusal) {
            chores.report(refusal.problem());
            return Optional.empty();
        }
    }

    /** Tries changed rules on every node first, because rules that a node refuses would keep it from starting. */
    private Optional<String> vettedRules(Auth.User user, Keyring keyring) {
        Optional<String> inForce =
                Optional.ofNullable(keyring.users().get(user.name())).map(Account::rules);
        if (inForce.equals(Optional.of(user.rules())) || topology.nodes().isEmpty()) {
            return inForce;
        }
        for (Node node : topology.nodes()) {
            Optional<String> cause = new Users(connections).whyRefused(node, user.rules());
            if (cause.isPresent()) {
                chores.report(
                        new Problem("UserRejected", "Correct the rules of user " + user.name() + ": " + cause.get()));
                return inForce;
            }
        }
        return Optional.of(user.rules());
    }

    /** Moves the cluster key to its next stage, if every node has the current one. */
    Keyring advance(Keyring keyring, String rotation, boolean firstReleaseIsWanted, Instant now) {
        ClusterKey key = keyring.key();
        if (firstReleaseIsWanted
                || topology.nodes().stream()
                        .anyMatch(node -> unprovedLinks(node).isEmpty())) {
            key = key.requiringProof(false);
        }
        if (!isEverywhere(keyring)) {
            return keyring.withKey(key);
        }
        if (!firstReleaseIsWanted
                && !topology.nodes().isEmpty()
                && topology.silentPods().isEmpty()
                && topology.nodes().stream()
                        .allMatch(node -> unprovedLinks(node).equals(OptionalInt.of(0)))) {
            key = key.requiringProof(true);
        }
        return keyring.withoutOldRemovals(now.getEpochSecond()).withKey(key.advance(rotation, Credentials::generate));
    }

    private static OptionalInt unprovedLinks(Node node) {
        return node.vitals().software().unprovedLinks();
    }

    /** Whether every node has the keyring. A stopped pod counts, because it will start from the Secret's file. */
    private boolean isEverywhere(Keyring keyring) {
        return topology.silentPods().stream().allMatch(Pod::isConfirmedStopped)
                && topology.nodes().stream()
                        .allMatch(node -> deliveries.has(node, Topic.USERS, keyring)
                                && deliveries.has(node, Topic.PEER_SECRETS, keyring.key()));
    }

    /** Sends the keyring. Every node gets the users before any is told to log in as one. */
    void spread(Keyring keyring) {
        for (Node node : topology.nodes()) {
            chores.attempt(
                    "Setting the users of " + node.name(),
                    () -> deliveries.ensure(
                            node, Topic.USERS, keyring, () -> new Users(connections).install(node, keyring)));
        }
        for (Node node : topology.nodes()) {
            Map<String, String> directives = new TreeMap<>(keyring.replicationDirectives());
            if (unprovedLinks(node).isPresent()) {
                directives.putAll(keyring.busDirectives());
            }
            chores.attempt(
                    "Setting the secrets of " + node.name(),
                    () -> deliveries.ensure(
                            node,
                            Topic.PEER_SECRETS,
                            keyring.key(),
                            () -> new Settings(connections).setAll(node, directives)));
        }
    }

    static List<Announcement> news(Keyring before, Keyring after) {
        List<Announcement> news = new ArrayList<>();
        after.users().forEach((name, account) -> {
            if (!account.equals(before.users().get(name))) {
                int passwords = 1
                        + (account.alternate() == null ? 0 : 1)
                        + account.replaced().size();
                news.add(new Announcement(
                        false, "UserUpdated", "Updated user " + name + ". Valid passwords: " + passwords));
            }
        });
        before.users().keySet().stream()
                .filter(name -> !after.users().containsKey(name))
                .forEach(name -> news.add(new Announcement(false, "UserRemoved", "Removed user " + name)));
        if (before.key().stage() == ClusterKey.Stage.RETIRING && after.key().stage() == ClusterKey.Stage.STEADY) {
            news.add(new Announcement(
                    false, "KeysRotated", "Replaced the secrets of the operator, of replication and of the bus"));
        }
        if (!before.key().busRequiresProof() && after.key().busRequiresProof()) {
            news.add(new Announcement(
                    false, "BusSecured", "Every node has proved the bus secret, and it is now required"));
        }
        return news;
    }
}
