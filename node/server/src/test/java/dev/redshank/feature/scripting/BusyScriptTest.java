package dev.redshank.feature.scripting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BusyScriptTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigNode node = rig.start("busy-reply-threshold 1");
    private final RigClient other = node.connect();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "while true do end",
                "while true do pcall(function() while true do end end) end",
                "while true do xpcall(function() redis.call('ping') end, type) end",
                "coroutine.wrap(function() while true do end end)()"
            })
    void othersGetBusyUntilScriptKillEndsTheScript(String script) {
        sendWhileBusy("GET k", "FUNCTION KILL", "FUNCTION STATS", "SCRIPT KILL");
        assertThat(node.client().error("EVAL \"" + script + "\" 0")).startsWith("ERR Script killed by user");

        for (int i = 0; i < 3; i++) {
            assertThat(other.receive())
                    .isEqualTo(new ErrorLine(
                            "BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE."));
        }
        assertThat(other.receive()).isEqualTo("OK");
        assertThat(other.error("SCRIPT KILL")).startsWith("NOTBUSY");
        assertThat(other.number("EVAL 'return 1' 0")).isOne();
    }

    @Test
    void aFunctionIsShownByStatsAndEndedByFunctionKill() {
        other.run("FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() while true do end end)\"");
        sendWhileBusy("SCRIPT KILL", "FUNCTION STATS", "FUNCTION KILL");
        assertThat(node.client().error("FCALL f 0 x")).startsWith("ERR Script killed by user");

        assertThat(other.receive()).asString().contains("You can only call FUNCTION KILL");
        assertThat(other.receive()).asString().contains("running_script, [name, f, command, [FCALL, f, 0, x]");
        assertThat(other.receive()).isEqualTo("OK");
    }

    @Test
    void aScriptThatHasWrittenEndsOnlyWithTheNode() {
        sendWhileBusy("SCRIPT KILL", "SHUTDOWN");
        rig.after(20, () -> other.send("SHUTDOWN NOSAVE"));
        node.client().send("EVAL \"redis.call('set', 'k', 'v'); while true do end\" 0");
        rig.await("the node to stop", () -> !node.isRunning());
        assertThat(other.takeRaw())
                .startsWith("-UNKILLABLE Sorry the script already executed write")
                .contains("-BUSY");
    }

    private void sendWhileBusy(String... commands) {
        rig.after(5, () -> List.of(commands).forEach(other::send));
    }
}
