package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.model.annotation.LabelSelector;
import io.fabric8.kubernetes.model.annotation.StatusReplicas;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
public record RedisClusterStatus(
        @JsonPropertyDescription("The generation of the spec that this status describes.")
        long observedGeneration,

        @JsonPropertyDescription("One word for people: Creating, Ready, Progressing, Degraded, Unavailable or Paused.")
        @Nullable
        String phase,

        @JsonPropertyDescription("Ready: the cluster is healthy and matches the spec. Available: every slot is served."
                + " Progressing: the operator is working towards the spec. Degraded: something is missing or refused."
                + " SyncRefused: a replica keeps data that its primary lacks, or could not apply a write."
                + " Undersized: a size in the spec is likely to be too small.")
        List<Condition> conditions,

        @JsonPropertyDescription("How many shards own slots.") @StatusReplicas
        int shardCount,

        @JsonPropertyDescription("How many nodes serve as a primary or as a replica in sync.")
        int readyNodes,

        @JsonPropertyDescription(
                "The label selector of the primaries: one pod for each shard, as an autoscaler expects.")
        @LabelSelector
        @Nullable
        String selector,

        @JsonPropertyDescription("Each shard, as its nodes describe it.")
        List<Shard> shards,

        @JsonPropertyDescription(
                "The replicas that have refused to sync from a primary that is behind them, and have not"
                        + " synced since. The operator takes no step that would discard their data.")
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<ReplicaAhead> replicasAhead,

        @JsonPropertyDescription(
                "Whether all slots have ever had an owner. From then on, a slot without one means lost data.")
        boolean formed,

        @JsonPropertyDescription("The batch of slots that is moving. It is finished before any other starts.") @Nullable
        Migration migration,

        @JsonPropertyDescription("How far a change of the number of shards has come. Absent when no slot has to move.")
        @Nullable
        Resharding resharding,

        @JsonPropertyDescription("The smallest size that any of the volumes has been granted.")
        @Size(max = 64)
        @Nullable
        String volumeSize,

        @JsonPropertyDescription("When the certificate in spec.tls.secretName expires.") @Nullable
        String certificateExpiry,

        @JsonPropertyDescription("How far spec.bootstrap has come, or how it ended.") @Nullable
        TransferStatus bootstrap) {

    public static final RedisClusterStatus EMPTY = new RedisClusterStatus(
            0, null, List.of(), 0, 0, null, List.of(), List.of(), false, null, null, null, null, null);

    public RedisClusterStatus {
        conditions = Objects.requireNonNullElse(conditions, List.of());
        shards = Objects.requireNonNullElse(shards, List.of());
        replicasAhead = Objects.requireNonNullElse(replicasAhead, List.of());
    }

    public RedisClusterStatus withBootstrap(TransferStatus changed) {
        return new RedisClusterStatus(
                observedGeneration,
                phase,
                conditions,
                shardCount,
                readyNodes,
                selector,
                shards,
                replicasAhead,
                formed,
                migration,
                resharding,
                volumeSize,
                certificateExpiry,
                changed);
    }

    public Optional<Condition> condition(String type) {
        return conditions.stream()
                .filter(condition -> type.equals(condition.getType()))
                .findFirst();
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Shard(
            @JsonPropertyDescription("The shard's number, as in its pods' names.")
            int index,

            @JsonPropertyDescription("The pod that is, or last was, its primary.") @Nullable
            String primary,

            @JsonPropertyDescription("The pods that replicate the primary and are in sync.")
            List<String> replicas,

            @JsonPropertyDescription("Its slots, as ranges such as 0-5460,6000.")
            String slots,

            @JsonPropertyDescription("How many slots it owns.")
            int slotCount,

            @JsonPropertyDescription("When its primary last changed.") @Nullable
            String lastFailover) {}

    public record ReplicaAhead(
            @JsonPropertyDescription("The replica's pod.") String pod,

            @JsonPropertyDescription("When it was first seen to refuse.")
            String since,

            @JsonPropertyDescription(
                    "Whether it has refused for longer than a failover explains, which raises SyncRefused.")
            boolean lasting) {}

    public record Resharding(
            @JsonPropertyDescription("The slots that have moved so far.")
            int movedSlots,

            @JsonPropertyDescription("The slots that have to move in all.")
            int totalSlots,

            @JsonPropertyDescription("The same as a percentage, such as 40%.")
            String progress) {}

    public record Migration(
            @JsonPropertyDescription("The slots, as ranges.")
            String slots,

            @JsonPropertyDescription("The shard that receives them.")
            int toShard) {}
}
