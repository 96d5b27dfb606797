package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.model.annotation.SpecReplicas;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "has(self.tls) == has(oldSelf.tls)",
        message = "tls cannot be added or removed: restore it, or create a new cluster")
@ValidationRule(
        value = "!has(self.bootstrap) || has(oldSelf.bootstrap)",
        message = "bootstrap fills only a new cluster: remove it, or create another cluster")
@ValidationRule(
        value = "self.durability.syncReplicas <= self.replicasPerShard",
        message = "no write could be acknowledged: raise replicasPerShard, or lower durability.syncReplicas")
@ValidationRule(
        value = "self.durability.zones == 1 || self.durability.syncReplicas >= 1",
        message = "a write reaches a second zone only on a replica: set durability.syncReplicas to 1 or more,"
                + " or durability.zones to 1")
@ValidationRule(
        value = "self.durability.syncReplicas == 0 || !has(self.config)"
                + " || !('cluster-replica-no-failover' in self.config || 'cluster-slave-no-failover' in self.config)",
        message = "a replica that may not be elected does not count for durability.syncReplicas:"
                + " remove cluster-replica-no-failover from config")
@ValidationRule(
        value = "!self.crossSlot || self.shards == 1",
        message = "crossSlot needs all keys in one shard: keep shards at 1, or turn crossSlot off")
public record RedisClusterSpec(
        @JsonPropertyDescription("How many shards share the slots. A change moves slots while clients keep working.")
        @Default("3")
        @Min(1)
        @Max(256)
        @SpecReplicas
        int shards,

        @JsonPropertyDescription("How many replicas each shard has beside its primary.") @Default("1") @Min(0) @Max(9)
        int replicasPerShard,

        @JsonPropertyDescription("Whether a write waits for replicas before it is acknowledged.") @Default("{}")
        Durability durability,

        @JsonPropertyDescription(
                "Let commands, transactions and scripts use keys of different slots, as on a standalone"
                        + " server. It pins shards to 1.")
        @Default("false")
        boolean crossSlot,

        @JsonPropertyDescription("The node image. Defaults to the one that the operator was installed with."
                + " A change restarts the pods one at a time.")
        @Size(max = 512)
        @ValidationRule(
                value = "self.matches('^[!-~]+$')",
                message = "give an image reference without spaces, or leave the field out for the default image")
        @Nullable
        String image,

        @JsonPropertyDescription("Compute resources of each node. maxmemory follows from limits.memory."
                + " A change restarts the pods one at a time.")
        @Nullable
        Resources resources,

        @JsonPropertyDescription("Where each node keeps its data and identity.")
        @Default("{\"size\": \"" + Storage.DEFAULT_SIZE + "\"}")
        Storage storage,

        @JsonPropertyDescription("Server directives, with values as CONFIG SET takes them. Each is applied live"
                + " where the node allows it, and otherwise by restarting the pods one at a time.")
        @Size(max = 200)
        @ValidationRule(
                value = "self.all(key, key.matches('^[a-z][-a-z0-9_.]{0,99}$'))",
                message = "write each key as a lower-case directive name, such as maxmemory-policy")
        @ValidationRule(
                value = "self.all(key, size(self[key]) <= 1024)",
                message = "keep each value within 1024 characters")
        @ValidationRule(
                value = "self.all(key, !(key in " + MANAGED + ") && !key.startsWith('cluster-announce-')"
                        + " && !key.startsWith('tls-'))",
                message = "remove the directives that the operator manages: addresses, ports, file locations,"
                        + " credentials, TLS, replicaof, include, rename-command, cluster membership, the zone, and those that"
                        + " durability and crossSlot set")
        @Nullable
        Map<String, String> config,

        @JsonPropertyDescription("Stop the operator from changing anything but the status and the pods' labels."
                + " The nodes go on serving and failing over.")
        @Default("false")
        boolean paused,

        @JsonPropertyDescription(
                "Merged over the pods that the operator makes. A change restarts the pods one at a time.")
        @Nullable
        PodTemplate podTemplate,

        @JsonPropertyDescription("How pods and primaries are spread, and protected from drains.") @Default("{}")
        Placement placement,

        @JsonPropertyDescription("What the operator may give up to restore service.") @Default("{}")
        Recovery recovery,

        @JsonPropertyDescription(
                "TLS for clients, replication and the cluster bus. It cannot be added or removed later.")
        @Nullable
        Tls tls,

        @JsonPropertyDescription("Users and password rotation. The default user's password is in Secret NAME-auth.")
        @Default("{}")
        Auth auth,

        @JsonPropertyDescription("Names, addresses and the NetworkPolicy inside Kubernetes.") @Default("{}")
        NetworkSpec network,

        @JsonPropertyDescription(
                "Access from outside Kubernetes: Service NAME-external for the first connection, and POD-external for"
                        + " each pod. Adding or removing it restarts the pods one at a time.")
        @Nullable
        External external,

        @JsonPropertyDescription(
                "Where a new cluster gets its data. Until that is done it is read-only and not Ready. Removing it stops"
                        + " the filling. It is ignored if the cluster takes over existing volumes.")
        @Nullable
        Bootstrap bootstrap,

        @JsonPropertyDescription(
                "Refuse to delete this resource. Where Kubernetes is older than 1.30 and cannot, the volumes and the password outlive it.")
        @Default("false")
        boolean deletionProtection,

        @JsonPropertyDescription(
                "A backup to take when this resource is deleted. The deletion waits for it, or for this field to be removed.")
        @Nullable
        FinalBackup finalBackup,

        @JsonPropertyDescription("Labels for every object of the cluster, and for its Jobs. A change restarts nothing.")
        @Size(max = 50)
        @ValidationRule(value = PodTemplate.OWN_LABELS, message = PodTemplate.OWN_LABELS_MESSAGE)
        @Nullable
        Map<String, String> labels) {

    public RedisClusterSpec {
        durability = Objects.requireNonNullElse(durability, Durability.DEFAULT);
        placement = Objects.requireNonNullElse(placement, Placement.DEFAULT);
        recovery = Objects.requireNonNullElse(recovery, Recovery.DEFAULT);
        auth = Objects.requireNonNullElse(auth, Auth.DEFAULT);
        network = Objects.requireNonNullElse(network, NetworkSpec.DEFAULT);
    }

    private static final String MANAGED = "['aclfile', 'appenddirname', 'appendfilename', 'bind',"
            + " 'cluster-allow-replica-migration', 'cluster-config-file', 'cluster-enabled', 'cluster-port',"
            + " 'cluster-secret', 'cluster-secret-also', 'cluster-secret-required', 'external-port', 'metrics-port',"
            + " 'cluster-allow-cross-slot', 'cluster-lease', 'primary-port', 'sync-replicas',"
            + " 'sync-replicas-zones', 'availability-zone',"
            + " 'daemonize', 'dbfilename', 'dir', 'include', 'logfile', 'masterauth', 'masteruser', 'pidfile', 'port',"
            + " 'primaryauth', 'primaryuser', 'rename-command', 'replica-announce-ip', 'replica-announce-port',"
            + " 'replicaof', 'requirepass', 'slave-announce-ip', 'slave-announce-port', 'slaveof', 'user']";
}
