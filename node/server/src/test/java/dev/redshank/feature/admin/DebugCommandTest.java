package dev.redshank.feature.admin;

import static dev.redshank.rig.Datasets.contents;
import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Datasets;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DebugCommandTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void debugIsOffUnlessADirectiveAllowsIt() {
        play(rig.start("enable-debug-command no"), """
                DEBUG SLEEP 0 -> (error) ERR DEBUG command not allowed...
                """);
    }

    @Test
    void protocolGivesASampleOfEachType() {
        play(rig.start(), """
                DEBUG PROTOCOL map -> [0, 0, 1, 1, 2, 0]
                DEBUG PROTOCOL attrib -> "Some real reply following the attribute"
                DEBUG PROTOCOL push -> (error) ERR RESP2 is not supported by this command
                DEBUG PROTOCOL nope -> (error) ERR Wrong protocol type name...
                HELLO 3
                DEBUG PROTOCOL string -> "Hello World"
                DEBUG PROTOCOL integer -> 12345
                DEBUG PROTOCOL double -> (double) 3.141
                DEBUG PROTOCOL bignum -> "1234567999999999999999999999999999999"
                DEBUG PROTOCOL null -> nil
                DEBUG PROTOCOL true -> true
                DEBUG PROTOCOL verbatim -> "This is a verbatim...string"
                DEBUG PROTOCOL array -> [0, 1, 2]
                DEBUG PROTOCOL set -> (set) [0, 1, 2]
                DEBUG PROTOCOL map -> {0: false, 1: true, 2: false}
                DEBUG PROTOCOL attrib -> "Some real reply following the attribute"
                """);
    }

    @Test
    void populateAddsOnlyTheKeysThatAreMissing() {
        play(rig.start(), """
                SET key:0 mine
                DEBUG POPULATE 2
                DEBUG POPULATE 1 short 3
                MGET key:0 key:1 short:0 -> [mine, value:1, val]
                """);
    }

    @Test
    void otherSubcommandsAnswerOrAreRefused() {
        play(rig.start(), """
                SET k hello
                DEBUG OBJECT k -> "Value at:... encoding:embstr serializedlength:6 ..."
                DEBUG OBJECT missing -> (error) ERR no such key
                DEBUG ERROR "MY problem" -> (error) MY problem
                DEBUG HELP -> ["DEBUG <subcommand> ...
                DEBUG NOPE -> (error) ERR unknown subcommand or wrong number of arguments for 'NOPE'...
                """);
    }

    @ParameterizedTest
    @ValueSource(strings = {"RELOAD", "LOADAOF"})
    void reloadingKeepsEveryType(String subcommand) {
        RigNode node = rig.start("appendonly yes");
        Datasets.fill(node.client(), "", 10);
        Map<String, Object> before = contents(node);
        assertThat(node.call("DEBUG " + subcommand)).isEqualTo("OK");
        assertThat(contents(node)).isEqualTo(before);
    }

    @Test
    void reloadWithNosaveGoesBackToTheFile() {
        play(rig.start(), """
                SET k saved
                SAVE
                SET k unsaved
                DEBUG RELOAD NOSAVE
                GET k -> saved
                """);
    }

    @Test
    void aReloadThatCannotBeginOrSaveLeavesTheData() {
        RigNode node = rig.start();
        node.setDisk(RigNode.DiskState.FULL);
        play(node, """
                SET k v
                DEBUG RELOAD -> (error) ERR Error trying to reload: ...
                DEBUG RELOAD MERGE -> (error) ERR DEBUG RELOAD only supports the NOSAVE option.
                DEBUG LOADAOF -> (error) ERR DEBUG LOADAOF needs appendonly yes, or a finished BGREWRITEAOF
                MULTI
                DEBUG RELOAD
                EXEC -> [(error) ERR the data cannot be reloaded inside a transaction...]
                GET k -> v
                """);
    }

    @Test
    void logAndChangeReplIdTakeEffect() {
        RigNode node = rig.start();
        String id = node.info("master_replid");
        node.client().run("DEBUG LOG hello", "DEBUG CHANGE-REPL-ID");
        assertThat(node.log()).contains("DEBUG LOG: hello");
        assertThat(node.info("master_replid")).isNotEqualTo(id);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "APPEND string x",
                "PERSIST string",
                "LSET list 0 x",
                "SADD set x",
                "HSET hash member-1 x",
                "HPERSIST hash FIELDS 1 member-0",
                "ZINCRBY zset 1 member-0",
                "XDEL stream 1-1",
                "RENAME set other",
                "MOVE set 1"
            })
    void theDigestIgnoresTheLayoutAndShowsAnyChange(String change) {
        RigClient client = rig.start().client();
        RigClient unpacked = rig.start(
                        "set-max-listpack-entries 0", "zset-max-listpack-entries 0", "list-max-listpack-size 2")
                .client();
        assertThat(client.text("DEBUG DIGEST")).isEqualTo("0".repeat(40));
        Datasets.fill(client, "", 20);
        Datasets.fill(unpacked, "", 20);
        assertThat(client.text("DEBUG DIGEST")).isEqualTo(unpacked.text("DEBUG DIGEST"));

        assertThat(client.run(change).text("DEBUG DIGEST")).isNotEqualTo(unpacked.text("DEBUG DIGEST"));
    }
}
