package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
public record TransferStatus(
        @JsonPropertyDescription("Pending, Waiting, Verifying, Copying, Following, CuttingOver, Completed or Failed.")
        String phase,

        @JsonPropertyDescription("What it waits for, the result, or the cause of a failure.")
        String message,

        @JsonPropertyDescription("The keys copied so far.") long keys,

        @JsonPropertyDescription("The bytes copied so far. For a complete backup, its size.")
        long bytes,

        @JsonPropertyDescription("The size of the backup that is being restored.") @Nullable
        Long totalBytes,

        @JsonPropertyDescription("How much of a live source's stream has yet to be applied.") @Nullable
        Long lagBytes,

        @JsonPropertyDescription("How far behind a live source the cluster is.") @Nullable
        Long lagSeconds,

        @JsonPropertyDescription("The name of the backup that was made or is being restored.") @Nullable
        String backup,

        @JsonPropertyDescription("What was not carried over, by kind. The Job's log has more.")
        List<String> problems) {
    public static final String PENDING = "Pending";
    public static final String COMPLETED = "Completed";
    public static final String FAILED = "Failed";

    public TransferStatus {
        problems = Objects.requireNonNullElse(problems, List.of());
    }

    public static TransferStatus pending(String message) {
        return new TransferStatus(PENDING, message, 0, 0, null, null, null, null, List.of());
    }

    public TransferStatus with(String newPhase, String newMessage) {
        return new TransferStatus(newPhase, newMessage, keys, bytes, totalBytes, null, null, backup, problems);
    }

    public boolean completed() {
        return phase.equals(COMPLETED);
    }

    public boolean failed() {
        return phase.equals(FAILED);
    }
}
