package dev.redshank.operator.nodes;

import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.topology.ServerState;
import java.util.Optional;

/** Changes a running node's ACL users. */
public final class AclClient {
    /** A temporary user on which rules are tried. It has no password, so nobody can log in as it. */
    private static final String TRIAL_USER = "redshank-trial";

    private final NodeConnections connections;

    public AclClient(NodeConnections connections) {
        this.connections = connections;
    }

    /** The node's error, if it refuses these rules. */
    public Optional<String> whyRefused(ServerState node, String rules) {
        String[] words = ("reset " + rules).strip().split(" +", -1);
        try {
            connections.run(node.pod(), jedis -> {
                jedis.aclSetUser(TRIAL_USER, words);
                jedis.aclDelUser(TRIAL_USER);
            });
            return Optional.empty();
        } catch (NodeException e) {
            if (!e.isRefusal()) {
                throw e;
            }
            return Optional.of(e.reason());
        }
    }

    /** Sets each user with one command, which keeps its connections. Users that people made by hand are left alone. */
    public void install(ServerState node, Keyring keyring) {
        connections.run(node.pod(), jedis -> {
            keyring.accounts()
                    .forEach((name, account) ->
                            jedis.aclSetUser(name, account.aclRules().toArray(String[]::new)));
            keyring.removed().keySet().forEach(jedis::aclDelUser);
        });
    }
}
