package dev.redshank.feature.memory;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MemoryReportTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void usageGrowsWithTheValue() {
        RigClient client = rig.start().client().run("SET small v", "SETRANGE large 9999 v");
        assertThat(client.number("MEMORY USAGE small")).isBetween(6L, 100L);
        assertThat(client.number("MEMORY USAGE large SAMPLES 0")).isBetween(10_000L, 25_000L);
    }

    @Test
    void usageChecksItsArguments() {
        play(rig.start(), """
                MEMORY USAGE missing -> nil
                MEMORY USAGE k SAMPLES -1 -> (error) ERR syntax error
                MEMORY USAGE k DEEP 1 -> (error) ERR syntax error
                """);
    }

    @Test
    void statsSplitTheUsedMemory() {
        RigClient client = rig.start().client();
        assertThat(client.map("MEMORY STATS"))
                .containsEntry("keys.bytes-per-key", 0L)
                .doesNotContainKey("db.0");
        Map<Object, Object> stats = client.run("DEBUG POPULATE 1000 key 1000").map("MEMORY STATS");
        assertThat(stats).containsEntry("keys.count", 1000L).containsKey("db.0");
        assertThat((long) stats.get("dataset.bytes"))
                .isBetween(1_000_000L, 1_200_000L)
                .isEqualTo((long) stats.get("total.allocated") - (long) stats.get("overhead.total"));
    }

    @Test
    void thePeakOutlivesTheData() {
        RigNode node = rig.start();
        node.client().run("SETRANGE k 5000000 v", "INFO memory", "FLUSHALL SYNC");
        assertThat(Long.parseLong(node.info("used_memory_peak")) - Long.parseLong(node.info("used_memory")))
                .isGreaterThan(4_900_000);
    }

    @Test
    void theDoctorNamesAClientThatDoesNotRead() {
        RigNode node = rig.create().withSlabs().start();
        node.client().run("DEBUG POPULATE 20 key 1000000");
        assertThat(node.client().text("MEMORY DOCTOR")).isEqualTo("No memory problem was found.\n");

        RigClient slow = node.connect();
        slow.pauseReading(true);
        slow.send("MGET" + " key:0".repeat(12));
        rig.advance(10);
        assertThat(node.client().text("MEMORY DOCTOR")).contains("Clients hold");
    }
}
