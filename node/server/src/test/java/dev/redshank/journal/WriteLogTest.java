package dev.redshank.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class WriteLogTest {
    @AutoClose
    private final Rig rig = new Rig();

    private static final String AOF = "appendonlydir/appendonly.aof.1.incr.aof";

    @Test
    void aDatabaseIsSelectedOnlyWhenItChanges() {
        RigNode node = rig.start("appendonly yes");
        node.client().run("INCR a", "INCR b", "SELECT 3", "SELECT 2", "INCR c");
        assertThat(node.read(AOF).lines().filter(line -> line.matches("\\w+")))
                .containsExactly("SELECT", "0", "INCR", "a", "INCR", "b", "SELECT", "2", "INCR", "c");
    }

    @Test
    void aTransactionThatIsStreamedInPartsHasOneMultiAndOneExec() {
        RigNode node = rig.start("appendonly yes");
        RigClient client = node.connect().run("MULTI");
        for (int i = 0; i < 5; i++) {
            client.call(List.of("APPEND", "k", "v".repeat(600_000)));
        }
        client.run("EXEC");
        assertThat(node.read(AOF))
                .containsOnlyOnce("MULTI")
                .containsOnlyOnce("EXEC")
                .endsWith("EXEC\r\n");
        assertThat(node.restart().call("STRLEN k")).isEqualTo(3_000_000L);
    }
}
