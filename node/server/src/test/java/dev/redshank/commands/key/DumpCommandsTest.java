package dev.redshank.commands.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Datasets;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.Transcript;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class DumpCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    /** What Redis 7.0 gives for DUMP of the string "v". */
    private static final String PAYLOAD = "\"\\x00\\x01v\\n\\x00\\x91\\b\\xce\\xb2\\x198\\x8a\\xce\"";

    @Test
    void everyTypeSurvivesDumpAndRestore() {
        RigClient client = transcript.client();
        Datasets.fill(client, "", 200);
        for (Object key : client.list("KEYS *")) {
            String ttl = Long.toString(Math.max(0, client.number("PTTL " + key)));
            assertThat(client.call(List.of("RESTORE", "copy", ttl, client.text("DUMP " + key), "REPLACE")))
                    .isEqualTo("OK");
            assertThat(client.call("TYPE copy")).isEqualTo(key);
            assertThat(client.list("DEBUG DIGEST-VALUE copy")).isEqualTo(client.call("DEBUG DIGEST-VALUE " + key));
        }
    }

    @Test
    void anExistingKeyIsReplacedOnlyOnRequest() {
        transcript.check("""
                DUMP k -> nil
                RESTORE k 0 "\\x00\\x01v\\n\\x00\\x91\\b\\xce\\xb2\\x198\\x8a\\xce" -> OK
                GET k -> v
                RESTORE k 0 "\\x00\\x01v\\n\\x00\\x91\\b\\xce\\xb2\\x198\\x8a\\xce" -> (error) BUSYKEY Target key name
                    already exists.
                RESTORE k 4000000000000 "\\x00\\x01v\\n\\x00\\x91\\b\\xce\\xb2\\x198\\x8a\\xce" REPLACE ABSTTL -> OK
                PEXPIRETIME k -> 4000000000000
                """);
    }

    @Test
    void aTimeThatHasPassedDeletesTheOldKeyAndCreatesNone() {
        transcript.check("""
                SET k old
                RESTORE k 1 "\\x00\\x01v\\n\\x00\\x91\\b\\xce\\xb2\\x198\\x8a\\xce" ABSTTL REPLACE -> OK
                (log) -> UNLINK k
                RESTORE k 1 "\\x00\\x01v\\n\\x00\\x91\\b\\xce\\xb2\\x198\\x8a\\xce" ABSTTL -> OK
                EXISTS k -> 0
                """);
    }

    @Test
    void theAccessFrequencyIsRestored() {
        transcript.check("""
                CONFIG SET maxmemory-policy allkeys-lfu
                RESTORE k 0 "\\x00\\x01v\\n\\x00\\x91\\b\\xce\\xb2\\x198\\x8a\\xce" FREQ 100 -> OK
                OBJECT FREQ k -> 100
                """);
    }

    @Test
    void badRequestsAreRefused() {
        transcript.check("""
                RESTORE k -1 x -> (error) ERR Invalid TTL value, must be >= 0
                RESTORE k 0 0123456789abc -> (error) ERR DUMP payload version or checksum are wrong
                RESTORE k 0 x IDLETIME -1 -> (error) ERR Invalid IDLETIME value, must be >= 0
                RESTORE k 0 x FREQ 256 -> (error) ERR Invalid FREQ value, must be >= 0 and <= 255
                RESTORE k 0 x FREQ 1 IDLETIME 1 -> (error) ERR syntax error
                RESTORE k 0 x IDLETIME 1 FREQ 1 -> (error) ERR syntax error
                """);
    }

    @Test
    void aRelativeTimeIsLoggedAsAnAbsoluteOne() {
        transcript.check("RESTORE k 100000 " + PAYLOAD + " IDLETIME 500");
        assertThat(transcript.log()).startsWith("RESTORE k now+100s ").endsWith(" IDLETIME 500 ABSTTL");
        assertThat(transcript.client().number("OBJECT IDLETIME k")).isBetween(500L, 501L);
    }
}
