package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

@Group("redshank.dev")
@Version("v1")
@ShortNames("rsc")
@JsonClassDescription("A Redis Cluster: shards of one primary and its replicas, which share the 16384 hash slots.")
@ValidationRule(
        value = "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,38}[a-z0-9])?$')",
        message = "metadata.name names Services and pods: use at most 40 lower-case letters, digits and '-',"
                + " starting with a letter")
@ValidationRule(value = "has(self.spec)", message = "add a spec, for example {shards: 3, replicasPerShard: 1}")
// Going back to the size that the volumes still have takes back a growth that their class refused.
@ValidationRule(
        value =
                "!has(self.spec) || !quantity(string(self.spec.storage.size)).isLessThan(quantity(string(oldSelf.spec.storage.size)))"
                        + " || (has(oldSelf.status) && has(oldSelf.status.volumeSize)"
                        + " && !quantity(string(self.spec.storage.size)).isLessThan(quantity(oldSelf.status.volumeSize)))",
        message = "spec.storage.size cannot shrink below the size of the volumes: restore it")
@ValidationRule(
        value =
                "!has(self.spec) || !has(oldSelf.status) || !has(oldSelf.status.formed) || !oldSelf.status.formed"
                        + " || (has(self.spec.storage.storageClassName) == has(oldSelf.spec.storage.storageClassName)"
                        + " && (!has(self.spec.storage.storageClassName) || self.spec.storage.storageClassName == oldSelf.spec.storage.storageClassName))",
        message = "spec.storage.storageClassName cannot be changed: restore it, or create a new cluster")
@AdditionalPrinterColumn(name = "Shards", jsonPath = ".spec.shards", type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(
        name = "Replicas",
        jsonPath = ".spec.replicasPerShard",
        type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Nodes", jsonPath = ".status.readyNodes", type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Ready", jsonPath = ".status.conditions[?(@.type==\"Ready\")].status")
@AdditionalPrinterColumn(name = "Phase", jsonPath = ".status.phase")
@AdditionalPrinterColumn(name = "Resharding", jsonPath = ".status.resharding.progress")
@AdditionalPrinterColumn(name = "Message", jsonPath = ".status.conditions[?(@.type==\"Ready\")].message", priority = 1)
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class RedisCluster extends CustomResource<RedisClusterSpec, RedisClusterStatus> implements Namespaced {
    /** Set to "true" to let the operator restore service at the cost of data that it cannot find. The operator removes it. */
    public static final String ACCEPT_DATA_LOSS = "redshank.dev/accept-data-loss";

    /** Each new value replaces the secrets that the operator and the nodes use among themselves. */
    public static final String ROTATE_KEYS = "redshank.dev/rotate-keys";
}
