package dev.redshank.feature.diagnostics;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlowLogTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void onlySlowCommandsAreLoggedWithTheirClient() {
        play(rig.start("slowlog-log-slower-than 30000"), """
                CLIENT SETNAME me
                PING
                DEBUG SLEEP 0.04
                SLOWLOG GET -> [[0, ..., ..., [DEBUG, SLEEP, "0.04"], "127.0.0.1:...", me]]
                SLOWLOG RESET
                CONFIG SET slowlog-log-slower-than -1
                DEBUG SLEEP 0.04
                SLOWLOG LEN -> 0
                """);
    }

    @Test
    void theNewestEntriesAreKept() {
        play(rig.start("slowlog-log-slower-than 0", "slowlog-max-len 2"), """
                ECHO 1
                ECHO 2
                ECHO 3
                SLOWLOG GET -1 -> [[2, ...[ECHO, "3"]...], [1, ...[ECHO, "2"]...]]
                SLOWLOG GET 0 -> []
                SLOWLOG GET -2 -> (error) ERR count should be greater than or equal to -1
                SLOWLOG GET 1 2 -> (error) ERR unknown subcommand or wrong number of arguments for 'GET'...
                CONFIG SET slowlog-max-len 1
                SLOWLOG LEN -> 1
                """);
    }

    @Test
    void longCommandsAreShortened() {
        RigClient client = rig.start("slowlog-log-slower-than 0").client();
        client.run("SADD " + "k".repeat(130) + " m".repeat(33));
        assertThat(client.list("SLOWLOG GET 1").toString())
                .contains("k".repeat(128) + "... (2 more bytes)", "m, ... (4 more arguments)]");
    }

    @Test
    void aBlockedCommandIsNotLoggedWhileItWaits() {
        RigNode node = rig.start("slowlog-log-slower-than 0");
        assertThat(node.connect().send("BLPOP k 0").isSilentFor(50)).isTrue();
        assertThat(node.client().list("SLOWLOG GET")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "AUTH hunter2",
                "AUTH u hunter2",
                "HELLO 2 AUTH u hunter2",
                "HELLO 9 AUTH u hunter2",
                "ACL SETUSER u >hunter2",
                "CONFIG SET masterauth hunter2",
                "CONFIG SET requirepas hunter2",
                "MIGRATE 127.0.0.1 1 k 0 1 AUTH hunter2"
            })
    void aSecretReachesNeitherTheSlowLogNorAMonitor(String command) {
        RigNode node = rig.start("slowlog-log-slower-than 0");
        RigClient monitor = node.connect().run("MONITOR");
        node.call(command);
        assertThat(node.client().list("SLOWLOG GET").toString())
                .contains("(redacted)")
                .doesNotContain("hunter2");
        assertThat(monitor.takeRaw()).doesNotContain("hunter2");
    }

    @Test
    void largeRequestsAndRepliesHaveLogsOfTheirOwn() {
        play(rig.start("commandlog-request-larger-than 60", "commandlog-reply-larger-than 60"), """
                RPUSH k element{1..9}
                LLEN k
                LRANGE k 0 -1
                COMMANDLOG GET -1 large-request -> [[0, ..., 149, [RPUSH, k, ...]...]]
                COMMANDLOG RESET large-request
                COMMANDLOG LEN large-request -> 0
                COMMANDLOG GET -1 large-reply -> [...[0, ..., 130, [LRANGE, k, "0", "-1"]...]]
                COMMANDLOG LEN slow -> 0
                COMMANDLOG LEN other -> (error) ERR type should be one of the following: slow, large-request, large-reply
                """);
    }
}
