package dev.redshank.feature.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.FakeProcess;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.simulation.sentinel.Deployment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How a sentinel runs its notification script. */
class SentinelScriptsTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final Deployment deployment = new Deployment(rig, 1, 1, 0);
    private final RigNode sentinel = deployment.sentinels().getFirst();
    private final List<FakeProcess> scripts = sentinel.children();

    @BeforeEach
    void startWithAScript() throws IOException {
        sentinel.write("notify", "#!/bin/sh\n");
        Files.setPosixFilePermissions(sentinel.file("notify"), PosixFilePermissions.fromString("rwx------"));
        configure(sentinel, "sentinel notification-script main notify");
        deployment.start();
    }

    @Test
    void retriesAScriptTenTimesEverLaterAndKillsOneThatHangs() {
        sentinel.client().run("SENTINEL DEBUG script-retry-delay 100 script-max-runtime 5000");
        FakeProcess hanging = scripts.getFirst();
        rig.await("the kill", () -> !hanging.isAlive());
        assertThat(hanging.exitValue()).isEqualTo(FakeProcess.KILLED_STATUS);
        assertThat(hanging.endedAtMs() - hanging.startedAtMs()).isBetween(5000L, 5200L);

        for (int attempt = 1; attempt < 10; attempt++) {
            FakeProcess failed = scripts.get(attempt - 1);
            rig.await("a retry", () -> !failed.equals(scripts.getLast()));
            assertThat(scripts.getLast().startedAtMs() - failed.endedAtMs())
                    .isBetween(50L << attempt, (50L << attempt) + 200);
            scripts.getLast().exit(1);
        }
        rig.advance(100);

        assertThat(scripts)
                .hasSize(10)
                .extracting(FakeProcess::command)
                .containsOnly(List.of("/data/notify", "+monitor", "master main 127.0.0.11 6379 quorum 1"));
        assertThat(sentinel.log()).endsWith("-script-error notify 0 1");
        assertThat(sentinel.client().list("SENTINEL PENDING-SCRIPTS")).isEmpty();
    }

    @Test
    void boundsTheScriptsThatRunAndWait() {
        // Each option that is set is an event of its own.
        sentinel.client().run("SENTINEL SET main" + " quorum 1".repeat(300));
        rig.advance(500);

        assertThat(scripts).hasSize(16);
        assertThat(sentinel.client().list("SENTINEL PENDING-SCRIPTS")).hasSize(256);
    }
}
