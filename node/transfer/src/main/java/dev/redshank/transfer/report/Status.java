package dev.redshank.transfer.report;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A command's state at one instant: one line of {@code --json}. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Status(
        Phase phase,
        String message,
        long keys,
        long bytes,
        @Nullable Long totalBytes,
        @Nullable Long lagBytes,
        @Nullable Long lagSeconds,
        @Nullable String backup,
        List<String> problems,
        @Nullable List<Listed> backups) {

    /** A whole backup in the folder. */
    public record Listed(String name, String time, long keys, long bytes, String owner) {}

    public enum Phase {
        WAITING,
        VERIFYING,
        COPYING,
        FOLLOWING,
        CUTTING_OVER,
        COMPLETED,
        FAILED
    }

    String toLine() {
        StringBuilder line =
                new StringBuilder(phase.name().toLowerCase(Locale.ROOT).replace('_', ' '));
        line.append(": ").append(MessageText.count(keys, "key")).append(", ").append(MessageText.size(bytes));
        if (totalBytes != null) {
            line.append(" of ").append(MessageText.size(totalBytes));
        }
        if (lagBytes != null) {
            line.append(", lag ")
                    .append(lagBytes)
                    .append(" bytes, ")
                    .append(lagSeconds)
                    .append(" s");
        }
        if (!problems.isEmpty()) {
            line.append(", NOT ALL CARRIED OVER");
        }
        return message.isEmpty() ? line.toString() : line + "; " + message;
    }
}
