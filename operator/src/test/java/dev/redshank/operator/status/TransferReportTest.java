package dev.redshank.operator.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisClusterBackupStatus;
import dev.redshank.api.TransferStatus;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class TransferReportTest {
    private static final String COPYING = line("COPYING", "");
    private static final String DONE = line("COMPLETED", "Saved 7 keys");

    private static String line(String phase, String message) {
        return "{\"phase\":\"%s\",\"message\":\"%s\",\"keys\":7,\"bytes\":90,\"backup\":\"/backups/a/first\",\"problems\":[]}\n"
                .formatted(phase, message);
    }

    private static Job job(String condition) {
        return Serialization.unmarshal(
                "{\"metadata\": {\"name\": \"job\"}, \"status\": {\"completionTime\": \"then\", \"conditions\": [{\"type\": \"%s\", \"status\": \"True\"}]}}"
                        .formatted(condition),
                Job.class);
    }

    private static Optional<Pod> pod(String state) {
        return Optional.of(Serialization.unmarshal(
                "{\"metadata\": {\"name\": \"pod\"}, \"status\": {\"containerStatuses\": [{\"name\": \"transfer\", \"state\": %s}]}}"
                        .formatted(state),
                Pod.class));
    }

    private static Optional<Pod> exited(int code) {
        return pod("{\"terminated\": {\"exitCode\": %d, \"reason\": \"OOMKilled\"}}".formatted(code));
    }

    @Test
    void showsTheLastWholeLine() {
        String log = COPYING + line("CUTTING_OVER", "waiting") + "a note\n{\"phase\":\"COMPL";
        assertThat(TransferReport.of(job("Other"), pod("{\"running\": {}}"), log))
                .isEqualTo(new TransferStatus("CuttingOver", "waiting", 7, 90, null, null, null, "first", List.of()));
    }

    @Test
    void onlyTheExitMakesItComplete() {
        assertThat(TransferReport.of(job("Other"), pod("{\"running\": {}}"), DONE)
                        .completed())
                .isFalse();
        assertThat(TransferReport.of(job("Complete"), exited(0), DONE).completed())
                .isTrue();
        assertThat(TransferReport.of(job("Failed"), exited(3), DONE).completed())
                .isTrue();
        // The JVM, too, exits with 3 when it runs out of memory.
        assertThat(TransferReport.of(job("Failed"), exited(3), COPYING).failed())
                .isTrue();
    }

    @Test
    void namesTheCause() {
        assertThat(TransferReport.of(job("Failed"), exited(1), line("FAILED", "part-0001.rdb is missing"))
                        .message())
                .isEqualTo("part-0001.rdb is missing");
        assertThat(TransferReport.of(job("Failed"), exited(137), COPYING).message())
                .contains("137", "OOMKilled");
        assertThat(TransferReport.of(job("Other"), pod("{\"waiting\": {\"message\": \"secret not found\"}}"), "")
                        .message())
                .contains("secret not found");
    }

    @Test
    void aFailedRunKeepsTheLastGoodBackupOnShowAndIsNotComplete() {
        RedisClusterBackupStatus good = new BackupReport(RedisClusterBackupStatus.EMPTY, 1, Instant.EPOCH)
                .of(job("Complete"), TransferReport.of(job("Complete"), exited(0), DONE), List.of());
        RedisClusterBackupStatus bad = new BackupReport(good, 1, Instant.EPOCH)
                .of(job("Failed"), TransferStatus.pending("").with(TransferStatus.FAILED, "no room"), List.of());
        assertThat(bad.lastBackup()).isEqualTo("first");
        assertThat(bad.conditions())
                .map(condition -> condition.getType() + " " + condition.getStatus() + " " + condition.getMessage())
                .containsExactly("Complete False no room", "Failed True no room");
    }

    @Test
    void aSidecarThatGoesOnDoesNotHideTheResult() {
        Optional<Pod> pod =
                pod("{\"terminated\": {\"exitCode\": 0}}}, {\"name\": \"proxy\", \"state\": {\"running\": {}}");

        assertThat(TransferReport.of(job("Other"), pod, DONE).completed()).isTrue();
        assertThat(TransferReport.of(job("Other"), pod, COPYING).failed()).isTrue();
    }
}
