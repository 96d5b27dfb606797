package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StatisticsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void callsFailuresAndRefusalsAreCountedUntilAReset() {
        RigClient client = rig.start().connect().run("SET k v", "INCR n");
        client.error("INCR k");
        client.error("INCR");
        client.error("LLEN k");
        assertThat(client.field("INFO commandstats", "cmdstat_incr"))
                .startsWith("calls=2,")
                .endsWith("rejected_calls=1,failed_calls=1");
        assertThat(client.text("INFO errorstats")).contains("errorstat_ERR:count=2", "errorstat_WRONGTYPE:count=1");
        assertThat(client.run("CONFIG RESETSTAT").text("INFO everything"))
                .doesNotContain("cmdstat_incr", "errorstat_ERR");
    }

    @Test
    void latencyIsTrackedOnlyWhileThatIsOn() {
        RigClient client = rig.start()
                .connect()
                .run("GET k", "CONFIG SET latency-tracking no", "SET k v", "CONFIG SET latency-tracking yes");
        assertThat(client.text("INFO latencystats")).contains("usec_get:").doesNotContain("usec_set:");
    }

    @Test
    void scriptsCannotInventErrorCodesWithoutEnd() {
        RigClient client = rig.start().connect();
        for (int i = 0; i < 400; i++) {
            client.error("EVAL \"return {err='CODE" + i % 200 + " text'}\" 0");
        }
        assertThat(client.text("INFO errorstats").lines().filter(line -> line.endsWith("count=2")))
                .hasSize(128);
        assertThat(client.field("INFO stats", "total_error_replies")).isEqualTo("400");
    }
}
