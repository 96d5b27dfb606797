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
@ShortNames("rscb")
@JsonClassDescription("One backup of a RedisCluster, or a schedule of them. Deleting it keeps the files.")
@ValidationRule(
        value = "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,43}[a-z0-9])?$')",
        message = "metadata.name names Jobs: use at most 45 lower-case letters, digits and '-', starting with a letter")
@ValidationRule(value = "has(self.spec)", message = "add a spec, with a cluster and storage")
@AdditionalPrinterColumn(name = "Cluster", jsonPath = ".spec.cluster")
@AdditionalPrinterColumn(name = "Schedule", jsonPath = ".spec.schedule")
@AdditionalPrinterColumn(name = "Phase", jsonPath = ".status.run.phase")
@AdditionalPrinterColumn(name = "Keys", jsonPath = ".status.run.keys", type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Bytes", jsonPath = ".status.run.bytes", type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Last backup", jsonPath = ".status.lastBackup")
@AdditionalPrinterColumn(name = "Message", jsonPath = ".status.run.message", priority = 1)
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class RedisClusterBackup extends CustomResource<RedisClusterBackupSpec, RedisClusterBackupStatus>
        implements Namespaced {}
