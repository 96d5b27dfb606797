package dev.redshank.feature.diagnostics;

import static dev.redshank.rig.Conversation.play;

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
                m: -> ... [1 127.0.0.1:...] "SELECT" "1"
                SET k "a\\r\\nb"
                m: -> ... [1 127.0.0.1:...] "SET" "k" "a\\r\\nb"
                AUTH u secret -> -WRONGPASS ...
                m: -> ...] "AUTH" "(redacted)" "(redacted)"
                """);
    }

    @Test
    void aScriptAppearsBeforeItsCommands() {
        play(rig.start(), """
                m: MONITOR
                EVAL "redis.call('get', 'k')" 0
                m: -> ...] "EVAL" "redis.call('get', 'k')" "0"
                m: -> ... [0 lua] "get" "k"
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
                EXEC -> [-ERR MONITOR isn't allowed for DENY BLOCKING client]
                """);
    }
}
