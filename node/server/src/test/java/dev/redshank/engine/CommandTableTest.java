package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandTableTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aRenamedCommandAnswersOnlyToItsNewName() {
        RigClient client = rig.start("rename-command GET fetch", "rename-command CONFIG \"\"")
                .connect();
        assertThat(client.run("SET k v").call("FETCH k")).isEqualTo("v");
        assertThat(client.error("GET k")).startsWith("ERR unknown command 'GET'");
        assertThat(client.error("CONFIG GET port")).startsWith("ERR unknown command 'CONFIG'");
    }

    @Test
    void theAofMayUseTheOriginalNameOfARenamedCommand() {
        RigNode node = rig.start("appendonly yes");
        node.client().run("SET k v", "XGROUP CREATE s g $ MKSTREAM");
        node.restart("--rename-command", "SET", "put", "--rename-command", "XGROUP", "groups");
        assertThat(node.call("EXISTS k s")).isEqualTo(2L);
    }

    @Test
    void anAofWithAnUnknownCommandStopsTheStart() {
        RigNode node = rig.start("appendonly yes");
        node.crash();
        node.write("appendonlydir/appendonly.aof.1.incr.aof", "*1\r\n$6\r\nNOSUCH\r\n");
        assertThatThrownBy(node::start).hasMessageContaining("NOSUCH");
    }

    @ParameterizedTest
    @CsvSource({
        "NOSUCH x, No such command in rename-command",
        "GET SET, Target command name already exists",
        "GET, it takes a command and its new name"
    })
    void aBadRenameStopsTheStart(String arguments, String cause) {
        assertThatThrownBy(() -> rig.start("rename-command " + arguments)).hasMessageContaining(cause);
    }

    @Test
    void anErrorRepeatsOnlyTheStartOfALongRequest() {
        assertThat(rig.start().client().error("NOSUCH " + "a".repeat(200) + " b"))
                .isEqualTo("ERR unknown command 'NOSUCH', with args beginning with: '" + "a".repeat(128) + "' ");
    }

    @Test
    void helpListsTheSubcommandsWithTheirSyntax() {
        assertThat(rig.start().client().list("OBJECT HELP"))
                .startsWith("OBJECT <subcommand> [<arg> [value] [opt] ...]. Subcommands are:", "ENCODING key")
                .contains("HELP");
    }

    @Test
    void aSentinelHasNeitherDataCommandsNorTheirInfo() {
        RigClient client = rig.create().start("--sentinel").connect();
        assertThat(client.error("GET k")).startsWith("ERR unknown command");
        assertThat(client.text("INFO"))
                .contains("redis_mode:sentinel", "# Sentinel")
                .doesNotContain("# Keyspace");
    }
}
