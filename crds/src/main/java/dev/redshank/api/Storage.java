package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "self.ephemeral == oldSelf.ephemeral",
        message = "ephemeral cannot be changed: restore it, or create a new cluster")
@ValidationRule(
        value = "quantity(string(self.size)).compareTo(quantity(string(oldSelf.size))) == 0",
        message = "size cannot be changed: restore it, and add shards for more room")
@ValidationRule(
        value = "has(self.storageClassName) == has(oldSelf.storageClassName)"
                + " && (!has(self.storageClassName) || self.storageClassName == oldSelf.storageClassName)",
        message = "storageClassName cannot be changed: restore it, or create a new cluster")
@ValidationRule(
        value = "!self.ephemeral || !has(self.storageClassName)",
        message = "remove storageClassName or ephemeral: ephemeral storage has no class")
public record Storage(
        @JsonPropertyDescription("Use an emptyDir, which is lost with its pod, instead of a persistent volume.")
        @Default("false")
        boolean ephemeral,

        @JsonPropertyDescription(
                "The size of each node's volume. Allow twice the data, for a snapshot and its successor.")
        @Default(DEFAULT_SIZE)
        @ValidationRule(value = Resources.POSITIVE_QUANTITY, message = "give a positive quantity, such as 8Gi")
        Quantity size,

        @JsonPropertyDescription("The StorageClass of the volumes. Defaults to the default class.")
        @Size(max = 253)
        @ValidationRule(
                value = "self.matches('^([a-z0-9]([-a-z0-9.]*[a-z0-9])?)?$')",
                message = "give the name of a StorageClass, as 'kubectl get storageclass' lists it")
        @Nullable
        String storageClassName) {

    static final String DEFAULT_SIZE = "8Gi";
}
