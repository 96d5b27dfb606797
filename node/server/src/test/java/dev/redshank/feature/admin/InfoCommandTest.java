package dev.redshank.feature.admin;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class InfoCommandTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void sectionsAreChosenByName() {
        RigClient client = rig.start().client().run("PING");
        assertThat(client.text("INFO")).contains("# Server", "# Keyspace").doesNotContain("# Commandstats");
        assertThat(client.text("INFO ALL")).contains("# Commandstats", "# Latencystats");
        assertThat(client.text("INFO cpu Clients").lines().filter(line -> line.startsWith("#")))
                .containsExactly("# Clients", "# CPU");
        assertThat(client.text("INFO nope")).isEmpty();
    }

    @Test
    void commandsErrorsAndKeysAreCounted() {
        play(rig.start(), """
                SET k v EX 100
                GET k
                GET missing
                GET -> (error) ERR ...
                LPOP k -> (error) WRONGTYPE ...
                INFO commandstats -> ...cmdstat_get:calls=2,...rejected_calls=1,failed_calls=0...
                INFO commandstats -> ...cmdstat_lpop:calls=1,...rejected_calls=0,failed_calls=1...
                INFO errorstats -> ...errorstat_ERR:count=1...errorstat_WRONGTYPE:count=1...
                INFO latencystats -> ...latency_percentiles_usec_get:p50=...,p99=...,p99.9=...
                INFO stats -> ...keyspace_hits:1...keyspace_misses:1...
                INFO keyspace -> ...db0:keys=1,expires=1,avg_ttl=...
                """);
    }

    @Test
    void theInstantaneousRateFollowsRecentTraffic() {
        RigNode node = rig.start();
        for (int i = 0; i < 200; i++) {
            node.call("PING");
            rig.advance(10);
        }
        assertThat(Long.parseLong(node.info("instantaneous_ops_per_sec"))).isBetween(80L, 100L);
        rig.advance(2000);
        assertThat(node.info("instantaneous_ops_per_sec")).isEqualTo("0");
        assertThat(node.info("uptime_in_seconds")).isEqualTo("4");
    }

    @Test
    void timeGivesTheNodesClock() {
        assertThat(rig.start().client().list("TIME")).startsWith(Long.toString(Rig.START_UNIX_MS / 1000));
    }

    @Test
    void lolwutGivesTheVersion() {
        play(rig.start(), """
                LOLWUT -> ...Redis ver. ...
                LOLWUT VERSION x -> (error) ERR value is not an integer or out of range
                """);
    }
}
