package dev.redshank.feature.diagnostics;

import static dev.redshank.rig.Transcript.play;

import dev.redshank.rig.Rig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MonitorsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aMonitorSeesQuotedCommandsButNoAdministrativeOnes() {
        play(rig.start(), """
                m: MONITOR -> OK
                CONFIG GET hz
                SELECT 1
                m: -> "... [1 127.0.0.1:...] \\x22SELECT\\x22 \\x221\\x22"
                SET k "a\\r\\nb"
                m: -> "... [1 127.0.0.1:...] \\x22SET\\x22 \\x22k\\x22 \\x22a\\r\\nb\\x22"
                AUTH u secret -> (error) WRONGPASS ...
                m: -> "...] \\x22AUTH\\x22 \\x22(redacted)\\x22 \\x22(redacted)\\x22"
                """);
    }

    @Test
    void aScriptAppearsBeforeItsCommands() {
        play(rig.start(), """
                m: MONITOR
                EVAL "redis.call('get', 'k')" 0
                m: -> "...] \\x22EVAL\\x22 \\x22redis.call('get', 'k')\\x22 \\x220\\x22"
                m: -> "... [0 lua] \\x22get\\x22 \\x22k\\x22"
                """);
    }

    @Test
    void resetEndsMonitoring() {
        play(rig.start(), """
                m: MONITOR
                m: MONITOR -> (no reply)
                m: RESET -> RESET
                PING
                m: -> (no reply)
                """);
    }

    @Test
    void aTransactionCannotMonitor() {
        play(rig.start(), """
                MULTI
                MONITOR
                EXEC -> [(error) ERR MONITOR isn't allowed for DENY BLOCKING client]
                """);
    }
}
