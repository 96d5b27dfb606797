package dev.redshank.operator.access;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Every credential that the nodes should have. It is stored before any node gets it, so an operator that dies midway
 * can still log in everywhere.
 *
 * @param password the default user's password, for a node that does not know the operator's own user
 * @param users the default user and those of the spec
 * @param removed users to delete from the nodes, each with the second at which it left the spec
 * @param bootstrapping whether spec.bootstrap is under way, so that its Job may write and clients may not;
 *     the stored JSON calls it "filling"
 */
public record Keyring(
        String password,
        Map<String, UserAccount> users,
        Map<String, Long> removed,
        ClusterKey key,
        @JsonProperty("filling") boolean bootstrapping) {
    public static final String DEFAULT_USER = "default";
    public static final String TRANSFER = "redshank-transfer";
    public static final String DEFAULT_RULES = "~* &* +@all";

    private static final String BACKUP_RULES = "+psync +replconf +info +cluster|nodes";
    private static final String OPERATOR = "redshank-operator";
    private static final String REPLICATION = "redshank-replication";
    private static final String BUS = "bus";

    /** The operator has access to all keys because MIGRATE needs it. None of these commands returns a key's value. */
    private static final String OPERATOR_RULES =
            "~* +info +cluster +config|set +acl|setuser +acl|deluser +migrate +flushall +multi +exec"
                    + " +function|list +function|load";

    /**
     * The replication user may write because slot migration does. CLUSTER SYNCSLOTS is granted by denying the other
     * subcommands, since a node that lacks it would refuse to start if a rule named it.
     */
    private static final String REPLICATION_RULES =
            "~* +@write -@dangerous +multi +exec +ping +psync +sync +replconf +select +restore-asking +cluster"
                    + Stream.of(
                                    "addslots",
                                    "addslotsrange",
                                    "bumpepoch",
                                    "delslots",
                                    "delslotsrange",
                                    "failover",
                                    "flushslots",
                                    "forget",
                                    "meet",
                                    "replicate",
                                    "reset",
                                    "set-config-epoch",
                                    "setslot")
                            .map(subcommand -> " -cluster|" + subcommand)
                            .collect(Collectors.joining());

    /** A removed user is remembered for this long, so that no pod can still start from a file that has the user. */
    private static final long REMOVAL_SECONDS = 3600;

    public static Keyring first(PasswordPair passwords, ClusterKey key) {
        return new Keyring(
                passwords.main(), Map.of(DEFAULT_USER, UserAccount.of(DEFAULT_RULES, passwords)), Map.of(), key, false);
    }

    /** Replaces the users. {@code wanted} has every user that stays, the default one included. */
    public Keyring withUsers(
            String defaultPassword, Map<String, UserAccount> wanted, long nowSeconds, int overlapSeconds) {
        Map<String, UserAccount> changed = new TreeMap<>();
        wanted.forEach((name, account) ->
                changed.put(name, users.getOrDefault(name, account).changeTo(account, nowSeconds, overlapSeconds)));
        Map<String, Long> gone = new TreeMap<>(removed);
        users.keySet().forEach(name -> gone.put(name, nowSeconds));
        gone.keySet().removeAll(wanted.keySet());
        return new Keyring(defaultPassword, changed, gone, key, bootstrapping);
    }

    public Keyring withoutOldRemovals(long nowSeconds) {
        Map<String, Long> recent = new TreeMap<>(removed);
        recent.values().removeIf(since -> nowSeconds > since + REMOVAL_SECONDS);
        return new Keyring(password, users, recent, key, bootstrapping);
    }

    public Keyring withKey(ClusterKey changed) {
        return new Keyring(password, users, removed, changed, bootstrapping);
    }

    public Keyring withBootstrapping(boolean changed) {
        return new Keyring(password, users, removed, key, changed);
    }

    /** All ACL users: those of the spec, and the internal ones for the operator, replication and Jobs. */
    public Map<String, UserAccount> accounts() {
        Map<String, UserAccount> all = new TreeMap<>(users);
        if (bootstrapping) {
            all.replaceAll((_, account) -> account.readOnly());
        }
        all.put(TRANSFER, UserAccount.of(bootstrapping ? DEFAULT_RULES : BACKUP_RULES, key.passwordsFor(TRANSFER)));
        all.put(OPERATOR, UserAccount.of(OPERATOR_RULES, key.passwordsFor(OPERATOR)));
        all.put(REPLICATION, UserAccount.of(REPLICATION_RULES, key.passwordsFor(REPLICATION)));
        return all;
    }

    /**
     * The operator's logins, in the order to try. The default user is for a node that started from an outdated file.
     */
    public List<Login> operatorLogins() {
        return List.of(new Login(OPERATOR, key.passwordsFor(OPERATOR).main()), new Login(DEFAULT_USER, password));
    }

    /** The login that one node uses at another, to replicate or to migrate keys. */
    public Login peerLogin() {
        return new Login(REPLICATION, key.passwordsFor(REPLICATION).main());
    }

    public String transferPassword() {
        return key.passwordsFor(TRANSFER).main();
    }

    public Map<String, String> replicationDirectives() {
        return new TreeMap<>(Map.of(
                "masteruser", peerLogin().user(), "masterauth", peerLogin().password()));
    }

    public Map<String, String> busDirectives() {
        PasswordPair secrets = key.passwordsFor(BUS);
        return new TreeMap<>(Map.of(
                "cluster-secret", secrets.main(),
                "cluster-secret-also", Objects.requireNonNullElse(secrets.alternate(), ""),
                "cluster-secret-required", key.busRequiresProof() ? "yes" : "no"));
    }

    /** Replaces each secret that a node's error could quote. */
    public String redact(String text) {
        String redacted = text.replace(password, "(password)");
        return redacted.replaceAll("\\p{XDigit}{64}", "(secret)");
    }

    @Override
    public String toString() {
        return "(keyring)";
    }
}
