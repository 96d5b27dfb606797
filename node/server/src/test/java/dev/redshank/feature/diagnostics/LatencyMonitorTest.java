package dev.redshank.feature.diagnostics;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class LatencyMonitorTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void delaysOverTheThresholdAreRecordedUntilTheyAreReset() {
        play(rig.start(), """
                DEBUG SLEEP 0.06
                LATENCY LATEST -> []
                CONFIG SET latency-monitor-threshold 50
                DEBUG SLEEP 0.06
                LATENCY LATEST -> [[command, ..., 6..., 6...]]
                LATENCY GRAPH command -> "command - high 6... ms, low 6... ms (all time high 6... ms)..."
                LATENCY GRAPH other -> (error) ERR No samples available for event 'other'
                LATENCY HISTORY other -> []
                LATENCY RESET other -> 0
                LATENCY RESET -> 1
                """);
    }

    @Test
    void theWorstDelayOfEachOfTheLast160SecondsIsKept() {
        RigClient client = rig.start("latency-monitor-threshold 5").client();
        client.run("DEBUG SLEEP 0.03", "DEBUG SLEEP 0.01");
        assertThat(client.list("LATENCY HISTORY command")).containsExactly(List.of(Rig.START_UNIX_MS / 1000, 30L));
        IntStream.range(0, 170).forEach(_ -> client.run("DEBUG SLEEP 1"));
        assertThat(client.list("LATENCY HISTORY command")).hasSize(160);
    }

    @Test
    void theDoctorSaysWhetherMonitoringIsOnAndWhatItFound() {
        play(rig.start(), """
                LATENCY DOCTOR -> "Latency monitoring is off..."
                CONFIG SET latency-monitor-threshold 5
                LATENCY DOCTOR -> "No delay has reached..."
                DEBUG SLEEP 0.01
                LATENCY DOCTOR -> "command: 1 latency spikes, averaging 10 ms..."
                """);
    }

    @Test
    void histogramsCountTheCallsOfCommandsAndSubcommands() {
        play(rig.start(), """
                SET k v
                SET k v
                CLIENT ID
                LATENCY HISTOGRAM set nope get -> [set, [calls, 2, histogram_usec, [..., 2]]]
                LATENCY HISTOGRAM client -> [client|id, [calls, 1, ...
                LATENCY HISTOGRAM -> [...set, [calls, 2, ...
                """);
    }
}
