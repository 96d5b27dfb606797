package dev.redshank.feature.diagnostics;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class HotKeysTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void theBusiestKeyStandsOutFromManyMoreThanAreKept() {
        RigClient client = rig.start().client().run("HOTKEYS START METRICS 1 NET COUNT 2");
        for (int i = 0; i < 5000; i++) {
            client.run("SET cold" + i + " v", i % 20 == 0 ? "SET hot v" : "PING");
        }

        Map<Object, Object> report =
                RigClient.pairs((List<?>) client.list("HOTKEYS GET").getFirst());

        assertThat(report).containsEntry("tracking-active", 1L).doesNotContainKey("by-cpu-time-us");
        assertThat((List<?>) report.get("by-net-bytes")).hasSize(4).first().isEqualTo("hot");
    }

    @Test
    void aCollectionEndsOnTimeAndStaysUntilItIsReset() {
        play(rig.start(), """
                HOTKEYS GET -> nil
                HOTKEYS START METRICS 1 NET DURATION 1
                HOTKEYS START METRICS 1 NET -> (error) ERR hotkey tracking session already in progress
                HOTKEYS RESET -> (error) ERR hotkey tracking session in progress, stop tracking first
                SET early v
                (1200 ms pass)
                SET late v
                HOTKEYS GET -> [[tracking-active, 0, ... by-net-bytes, [early, 36]]]
                HOTKEYS STOP -> nil
                HOTKEYS RESET
                HOTKEYS GET -> nil
                """);
    }
}
